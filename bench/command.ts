import { spawnSync } from "node:child_process";
import { inProject } from "./data.js";

export const COMMAND = inProject("dist/cli.js");

/** Runs Node as a process of its own, and returns its standard error. */
export function runNode(...args: string[]): string {
  const { status, stderr } = spawnSync(process.execPath, args, {
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
  });
  if (status !== 0) throw new Error(stderr);
  return stderr;
}

// Linux's own high-water mark: `maxRSS` would include that of this process.
const REPORT_PEAK = `data:text/javascript,import fs from "node:fs";
  process.on("exit", () => console.error(fs.readFileSync("/proc/self/status", "utf8")))`;

/** The command's peak resident memory. */
export function peakMegabytes(...args: string[]): number {
  const report = runNode("--import", REPORT_PEAK, COMMAND, ...args);
  return (Number(/VmHWM:\s*(\d+)/.exec(report)?.[1]) * 1024) / 1e6;
}
