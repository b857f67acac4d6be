// Idle workers are kept for a while and reused, because a new one must compile
// all its code again, which takes as long as a hundred bootstrap replicates.
import { platform } from "#platform";
import { READY, type Response } from "./messages.js";
import type { Thread } from "./platform.js";

const IDLE_MILLISECONDS = 5000;

interface WorkerListener {
  onResponse(response: Response): void;
  /** `started` is false if the worker failed before it could take any work. */
  onFailure(cause: string, started: boolean): void;
}

export interface AcquiredThread extends Thread {
  /**
   * Returns the worker to the idle list. It must have answered every request.
   */
  release(): void;
}

interface PooledWorker {
  readonly thread: Thread;
  listener: WorkerListener | undefined;
}

const idleTimers = new Map<PooledWorker, ReturnType<typeof setTimeout>>();

export function acquire(listener: WorkerListener): AcquiredThread {
  const [worker = spawn()] = idleTimers.keys();
  removeFromIdle(worker);
  worker.listener = listener;
  return { ...worker.thread, release: () => markIdle(worker) };
}

function spawn(): PooledWorker {
  let started = false;
  const thread = platform.spawn(
    (response) => {
      if (response === READY) started = true;
      else worker.listener?.onResponse(response);
    },
    (cause) => {
      removeFromIdle(worker);
      worker.listener?.onFailure(cause, started);
    },
  );
  const worker: PooledWorker = { thread, listener: undefined };
  return worker;
}

function markIdle(worker: PooledWorker): void {
  worker.listener = undefined;
  worker.thread.keepAlive?.(false);
  const timer = setTimeout(() => {
    removeFromIdle(worker);
    void worker.thread.stop();
  }, IDLE_MILLISECONDS);
  // In a browser a timer is a number, which has no `unref` and needs none.
  timer.unref?.();
  idleTimers.set(worker, timer);
}

function removeFromIdle(worker: PooledWorker): void {
  clearTimeout(idleTimers.get(worker));
  idleTimers.delete(worker);
}
