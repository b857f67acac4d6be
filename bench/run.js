// Runs the benchmarks, or those named, and prints their tables as Markdown.
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { peerVersions } from "./peers.js";

/** Each has a process to itself, so that none warms or burdens the next. */
const SECTIONS = {
  fits: [],
  diagnose: [],
  kernel: ["--import", "tsx"],
  throughput: [],
  scale: [],
  "start-up": [],
  browser: [],
};

const named = process.argv.slice(2);
const unknown = named.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) {
  const known = Object.keys(SECTIONS).join(", ");
  console.error(`There is no benchmark "${unknown}". There are: ${known}.`);
  process.exit(2);
}

console.log(
  `${cpus()[0].model}, ${cpus().length} cores; ` +
    `Node ${process.versions.node}; ${peerVersions()}`,
);
for (const name of named.length > 0 ? named : Object.keys(SECTIONS)) {
  const file = fileURLToPath(new URL(`sections/${name}.js`, import.meta.url));
  console.log(`\n## ${name}\n`);
  const { status } = spawnSync(process.execPath, [...SECTIONS[name], file], {
    stdio: "inherit",
  });
  if (status !== 0) process.exitCode = 1;
}
