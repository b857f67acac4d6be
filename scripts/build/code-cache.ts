/**
 * V8's code cache for the script of `mixcheck fit`. A cache holds only the
 * functions that have run, so it is taken at the end of a typical fit.
 */
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

const SELF = fileURLToPath(import.meta.url);
const CACHE_DESCRIPTOR = 3;
const TYPICAL_FIT = [
  "fit",
  "examples/data/toenail.csv",
  "--formula=outcome ~ treatment * time + (1 | id)",
  "--family=binomial",
];

/** Runs the script in a process of its own, and returns the cache. */
export function codeCacheOf(source: string): Buffer {
  const { status, output } = spawnSync(
    process.execPath,
    ["--import", "tsx", SELF, ...TYPICAL_FIT],
    {
      input: source,
      stdio: ["pipe", "ignore", "inherit", "pipe"],
      maxBuffer: Infinity,
    },
  );
  const cache = output[CACHE_DESCRIPTOR];
  if (status !== 0 || !cache) {
    throw new Error("The fit for the code cache failed.");
  }
  return cache;
}

if (process.argv[1] === SELF) {
  const script = new Script(readFileSync(0, "latin1"));
  script.runInThisContext()(createRequire(SELF), import.meta.url);
  process.once("beforeExit", () => {
    writeFileSync(CACHE_DESCRIPTOR, script.createCachedData());
  });
}
