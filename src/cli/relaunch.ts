// Under `ulimit -v`, Node cannot reserve the 10 GB of addresses with which it
// guards each Wasm memory. A flag makes it check bounds instead, but only at start-up.
import { createRequire } from "node:module";
import {
  addressSpaceLimit,
  guardsWasmMemory,
  UNGUARDED,
} from "../parallel/node.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export function needsRelaunch(): boolean {
  return (
    addressSpaceLimit() < Infinity &&
    guardsWasmMemory() &&
    process.allowedNodeEnvironmentFlags.has(UNGUARDED)
  );
}

/** Runs this command again with the flag, and ends as it does. */
export function relaunch(): void {
  const load = createRequire(import.meta.url);
  const { spawn }: typeof import("node:child_process") =
    load("node:child_process");
  const args = [UNGUARDED, ...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, args, { stdio: "inherit" });
  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  child.on("exit", (code, signal) => {
    process.exitCode = code ?? 1;
    if (!signal) return;
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}
