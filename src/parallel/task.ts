/**
 * Work that the pool can spread over threads. The setup, items and results
 * must be structured-clonable, and the task must be listed in src/worker.ts.
 * A result may depend on its item and the setup, but not on earlier items.
 */
export interface Task<Setup, Item, Result> {
  name: string;
  /**
   * Set if one item can take seconds, so that workers are started at once
   * instead of after a trial in the calling thread.
   */
  slow?: boolean;
  /** Runs once in each thread, and returns the function to apply to items. */
  prepare(setup: Setup): (item: Item) => Result | Promise<Result>;
}
