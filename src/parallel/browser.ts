import { pack, READY } from "./messages.js";
import type { Platform } from "./platform.js";

/** The bundled src/worker.ts, put in place by the build; empty in that worker. */
declare const WORKER_SOURCE: string;

let workerUrl: string | undefined;

/** Firefox collects a worker that only its own handlers refer to, and its run would then wait for ever. */
const running = new Set<Worker>();

function causeOf(message: string | undefined): string {
  if (!message) return "the page does not allow blob: workers";
  if (!/ReferenceError|is not a function/.test(message)) return message;
  return "a bundler has transpiled mixcheck below ES2020, or kept its names";
}

export const platform: Platform = {
  cores: () => globalThis.navigator?.hardwareConcurrency ?? 1,
  canSpawn: () => WORKER_SOURCE !== "",
  mayBlock: false,

  spawn(onResponse, onFailure) {
    // A Blob needs no file to be served, and works on a file:// page.
    workerUrl ??= URL.createObjectURL(
      new Blob([WORKER_SOURCE], { type: "text/javascript" }),
    );
    const worker = new Worker(workerUrl);
    running.add(worker);
    worker.onmessage = (event) => onResponse(event.data);
    worker.onmessageerror = () => onFailure("its reply could not be read");
    worker.onerror = (event) => {
      event.preventDefault();
      onFailure(causeOf(event.message));
    };
    return {
      send: (request) => worker.postMessage(request),
      stop() {
        running.delete(worker);
        worker.terminate();
        return undefined;
      },
    };
  },

  defer(callback) {
    // A message is used because a timer would be delayed by 4 ms or more.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      callback();
    };
    port2.postMessage(null);
  },

  listen(onRequest) {
    // The library also runs the worker's code on the page, where it must not
    // listen for requests.
    if (WORKER_SOURCE) return;
    self.onmessage = (event) => onRequest(event.data);
    self.onmessageerror = () => {
      throw new Error("A request could not be read.");
    };
    // An unhandled rejection is thrown again, because only an uncaught error is
    // reported to the pool.
    self.onunhandledrejection = (event) => {
      throw event.reason;
    };
    // A transpiled reply would need helpers that the worker lacks, so one is tried first.
    pack({ results: [], milliseconds: 0 });
    self.postMessage(READY);
  },

  respond: (response) => self.postMessage(response),
};
