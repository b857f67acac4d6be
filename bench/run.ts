// Runs the benchmarks, or those named, and prints their tables as Markdown.
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { peerVersions } from "./peers.js";

const NODE = [process.execPath, "--import", "tsx"];
/** The cores of a shared machine differ in speed, so R and Node get the same one. */
const ON_ONE_CORE = ["taskset", "--cpu-list", "0", ...NODE];

/** Each has a process to itself, so that none warms or burdens the next. */
const SECTIONS: Record<string, string[]> = {
  fits: ON_ONE_CORE,
  inference: NODE,
  diagnose: NODE,
  workers: NODE,
  kernel: NODE,
  throughput: NODE,
  scale: NODE,
  "start-up": NODE,
  browser: NODE,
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
  const file = fileURLToPath(new URL(`sections/${name}.ts`, import.meta.url));
  console.log(`\n## ${name}\n`);
  const [program, ...args] = [...SECTIONS[name], file];
  const { status, error } = spawnSync(program, args, { stdio: "inherit" });
  if (error) throw error;
  if (status !== 0) process.exitCode = 1;
}
