import type { READY, Request, Response } from "./messages.js";

/** A worker, which answers chunks in the order they were sent. */
export interface Thread {
  send(request: Request): void;
  /** Sets whether the worker keeps the process alive. At first it does not. */
  keepAlive?(wanted: boolean): void;
  stop(): Promise<unknown> | undefined;
}

/** What differs between Node and browsers; "#platform" imports the right one. */
export interface Platform {
  cores(): number;
  /** False inside one of the pool's workers. */
  canSpawn(): boolean;
  /** False where computing in the calling thread would freeze a page. */
  mayBlock: boolean;
  spawn(
    onResponse: (response: Response | typeof READY) => void,
    onFailure: (cause: string) => void,
  ): Thread;
  /** Calls back once the event loop has had a turn. */
  defer(callback: () => void): void;
  /** Called inside a worker, to receive the pool's requests and say that it is ready. */
  listen(onRequest: (request: Request) => void): void;
  respond(response: Response | typeof READY): void;
}
