import { platform } from "#platform";
import { requireWhole } from "../options.js";
import { Scheduler } from "./scheduler.js";
import type { Task } from "./task.js";

export const MAX_WORKERS = 1024;

export interface PoolOptions {
  /**
   * The number of threads; by default, one per core. In Node, 1 means the
   * calling thread. A page always computes in workers, so that it stays
   * responsive.
   */
  workers?: number;
  /** Limits the default number of threads, where each needs much memory. */
  mostByDefault?: number;
  /** Stops the workers at once; the generator rejects with its reason. */
  signal?: AbortSignal;
  /** Yields each result as soon as it is ready, in whatever order. */
  unordered?: boolean;
  /**
   * Other work for the calling thread, which it does once the workers have
   * theirs, and before the first result is yielded.
   */
  meanwhile?: () => void;
}

/**
 * Applies a task to each item, and yields the results in the items' order.
 *
 * Only a bounded number of items is read ahead of the consumer. If an item
 * throws, the error is thrown here after the results that precede it. If no
 * worker can start, the calling thread does the work; if one dies, a FitError is
 * thrown. Busy workers are terminated when the generator ends.
 */
export async function* runTask<Setup, Item, Result>(
  task: Task<Setup, Item, Result>,
  setup: Setup,
  items: Iterable<Item> | AsyncIterable<Item>,
  {
    mostByDefault = Infinity,
    workers = Math.min(platform.cores(), mostByDefault),
    signal,
    unordered = false,
    meanwhile,
  }: PoolOptions = {},
): AsyncGenerator<Result> {
  requireWhole("workers", workers, 1, MAX_WORKERS);
  signal?.throwIfAborted();
  const untyped = task as Task<unknown, unknown, unknown>;
  const scheduler = new Scheduler(untyped, setup, items, workers);
  const cancel = (): void => scheduler.halt(signal?.reason);
  signal?.addEventListener("abort", cancel);
  try {
    if (meanwhile) {
      await scheduler.sendAhead();
      meanwhile();
    }
    for (let next; (next = await scheduler.next(unordered));) {
      yield next.result as Result;
    }
  } finally {
    signal?.removeEventListener("abort", cancel);
    await scheduler.close();
  }
}
