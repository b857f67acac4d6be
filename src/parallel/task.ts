/**
 * Work that the pool can spread over threads. The setup, items and results
 * must be structured-clonable, and the task must be listed in src/worker.ts.
 * A result may depend on its item and the setup, but not on earlier items.
 */
export interface Task<Setup, Item, Result> {
  name: string;
  /** One item can take seconds, so do not try any before starting workers. */
  slow?: boolean;
  /** Runs once in each thread, and returns the function to apply to items. */
  prepare(setup: Setup): (item: Item) => Result | Promise<Result>;
}
