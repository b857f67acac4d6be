import { spawnSync } from "node:child_process";
import { inProject } from "./data.js";

export const COMMAND = inProject("dist/cli.js");

/** Runs Node as a process of its own, and returns its standard error. */
export function runNode(...words) {
  const { status, stderr } = spawnSync(process.execPath, words, {
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
  });
  if (status !== 0) throw new Error(stderr);
  return stderr;
}

const REPORT_PEAK =
  "data:text/javascript,process.on('exit'," +
  "() => console.error(process.resourceUsage().maxRSS))";

/** The command's peak resident memory. */
export function peakMegabytes(...words) {
  const report = runNode("--import", REPORT_PEAK, COMMAND, ...words);
  return (Number(report.trim().split("\n").at(-1)) * 1024) / 1e6;
}
