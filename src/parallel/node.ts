import { createRequire } from "node:module";
import { allowedCores } from "./allowed-cores.js";
import { READY } from "./messages.js";
import type { Platform } from "./platform.js";

// A bundle in CommonJS has no import.meta.
const load = createRequire(import.meta.url ?? process.execPath);

/** Marks the pool's own workers, which must not start pools of their own. */
const POOL_WORKER = "mixcheck worker";

// These modules are loaded on first use, so that a command without workers
// starts faster.
const fs = (): typeof import("node:fs") => load("node:fs");
const os = (): typeof import("node:os") => load("node:os");
const threads = (): typeof import("node:worker_threads") =>
  load("node:worker_threads");

function readIfThere(path: string): string | undefined {
  try {
    return fs().readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

let cores: number | undefined;

export const UNGUARDED = "--disable-wasm-trap-handler";

/** Whether each Wasm memory reserves 10 GB of addresses, as it does by default. */
export function guardsWasmMemory(): boolean {
  return !`${process.execArgv} ${process.env.NODE_OPTIONS}`.includes(UNGUARDED);
}

/** The bytes of addresses that `ulimit -v` allows. */
export function addressSpaceLimit(): number {
  if (process.platform !== "linux") return Infinity;
  const limits = readIfThere("/proc/self/limits") ?? "";
  return Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity);
}

/** The addresses that a thread needs, with room for its data, and with guards for its Wasm memories. */
const THREAD_BYTES = { unguarded: 1e9, guarded: 60e9 };
/** V8 would reserve up to 512 MB, though a worker's code takes a few. */
const CODE_MEGABYTES = 64;
let runningWorkers = 0;

/** V8 ends the whole process if it cannot reserve a worker's addresses. */
function requireRoomForWorker(): void {
  const each = THREAD_BYTES[guardsWasmMemory() ? "guarded" : "unguarded"];
  // The calling thread counts twice, since Node's own threads reserve as much again.
  if ((runningWorkers + 3) * each <= addressSpaceLimit()) return;
  throw new Error("ulimit -v leaves too little memory");
}

function workerFile(): string {
  try {
    // package.json maps "#worker" to dist/worker.js, from src/ and dist/ alike.
    return load.resolve("#worker");
  } catch (cause) {
    throw new Error(
      "mixcheck's worker.js was not found; a bundler should leave mixcheck external",
      { cause },
    );
  }
}

export const platform: Platform = {
  // In Node 20, availableParallelism ignores a container's quota.
  cores: () =>
    (cores ??= allowedCores(
      os().availableParallelism(),
      process.env,
      readIfThere,
    )),
  canSpawn: () => threads().workerData !== POOL_WORKER,
  mayBlock: true,

  spawn(onResponse, onFailure) {
    const { Worker } = threads();
    requireRoomForWorker();
    const worker = new Worker(workerFile(), {
      resourceLimits: { codeRangeSizeMb: CODE_MEGABYTES },
      workerData: POOL_WORKER,
      // Inherited flags such as --input-type would stop it loading a file.
      execArgv: [],
    });
    runningWorkers++;
    worker.on("exit", () => runningWorkers--);
    worker.on("message", onResponse);
    worker.on("messageerror", (error) => onFailure(String(error)));
    worker.on("error", (error) => onFailure(String(error)));
    worker.on("exit", (code) => onFailure(`it exited with code ${code}`));
    worker.unref();
    return {
      send: (request) => worker.postMessage(request),
      keepAlive: (wanted) => (wanted ? worker.ref() : worker.unref()),
      stop: () => worker.terminate(),
    };
  },

  defer: (callback) => setImmediate(callback),

  listen(onRequest) {
    threads().parentPort?.on("message", onRequest).postMessage(READY);
  },

  respond(response) {
    try {
      threads().parentPort?.postMessage(response);
    } catch (cause) {
      // Node's DataCloneError would reach the pool without its message.
      throw new Error(String(cause), { cause });
    }
  },
};
