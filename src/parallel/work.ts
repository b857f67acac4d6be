// Types for following the progress of long computations and cancelling them.

/** Within a stage, `done` rises to `total`, which is Infinity if unknown. */
export interface Progress {
  readonly stage: string;
  readonly done: number;
  readonly total: number;
}

export type OnProgress = (progress: Progress) => void;

/** The options of every function that works in the pool. */
export interface WorkOptions {
  /**
   * The number of threads; by default, one per core. The result does not depend
   * on it.
   */
  workers?: number;
  /** Called repeatedly as the work advances. */
  onProgress?: OnProgress;
  /** Stops the work, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** Estimates the time left in a stage from its speed since its first report. */
export class Pace {
  private first: { stage: string; done: number; time: number } | undefined;

  /**
   * Returns times in milliseconds. `left` is not finite until the stage has
   * advanced.
   */
  update({ stage, done, total }: Progress): { elapsed: number; left: number } {
    const time = performance.now();
    if (this.first?.stage !== stage) this.first = { stage, done, time };
    const elapsed = time - this.first.time;
    return {
      elapsed,
      left: (elapsed / (done - this.first.done)) * (total - done),
    };
  }
}
