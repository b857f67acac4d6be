import type { Task } from "./task.js";

/**
 * The target duration of a chunk. It is long compared with the cost of a
 * message, and short enough for progress to be reported smoothly.
 */
export const CHUNK_MILLISECONDS = 10;

/** The results of a chunk's leading items; the rest were not attempted. */
export interface Reply {
  results: unknown[];
  milliseconds: number;
  /** What the item after the last result threw. */
  failure?: { error: unknown };
}

/**
 * Returns a function that applies a task to a chunk of items. It stops early on
 * a chunk that proves slow, so that other threads can share the rest.
 */
export function chunkRunner(
  task: Task<unknown, unknown, unknown>,
  setup: unknown,
): (items: unknown[]) => Promise<Reply> {
  let work: ((item: unknown) => unknown) | undefined;
  return async (items) => {
    const reply: Reply = { results: [], milliseconds: 0 };
    try {
      work ??= task.prepare(setup);
      const start = performance.now();
      for (const item of items) {
        reply.results.push(await work(item));
        reply.milliseconds = performance.now() - start;
        if (reply.milliseconds > 4 * CHUNK_MILLISECONDS) break;
      }
    } catch (error) {
      reply.failure = { error };
    }
    return reply;
  };
}
