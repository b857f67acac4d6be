// How a caller follows and steers long work.

/** Within a stage, `done` rises to `total`, which is Infinity if unknown. */
export interface Progress {
  readonly stage: string;
  readonly done: number;
  readonly total: number;
}

export type OnProgress = (progress: Progress) => void;

/** The options of every function that works in the pool. */
export interface WorkOptions {
  /** Default: the machine's cores. The result does not depend on it. */
  workers?: number;
  onProgress?: OnProgress;
  /** Stops the work, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** Estimates the time that a stage has left, from its pace since its first report. */
export class Pace {
  private first: { stage: string; done: number; time: number } | undefined;

  /** In milliseconds; `left` is not finite until the stage has advanced. */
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
