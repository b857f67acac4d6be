import { createRequire } from "node:module";
import { allowedCores } from "./allowed-cores.js";
import type { Platform } from "./platform.js";

const load = createRequire(import.meta.url);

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
    // package.json maps "#worker" to dist/worker.js, from src/ and dist/ alike.
    const worker = new Worker(load.resolve("#worker"), {
      workerData: POOL_WORKER,
      // Inherited flags such as --input-type would stop it loading a file.
      execArgv: [],
    });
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

  listen: (onRequest) => threads().parentPort?.on("message", onRequest),

  respond(response) {
    try {
      threads().parentPort?.postMessage(response);
    } catch (cause) {
      // Node's DataCloneError would reach the pool without its message.
      throw new Error(String(cause), { cause });
    }
  },
};
