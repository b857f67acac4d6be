import type { OnProgress } from "../../parallel/work.js";
import type { Input, JobName, Outcome, Output, Reply } from "./messages.js";

/** The bundled worker.ts, which scripts/build/page.ts puts in place. */
declare const BACKGROUND_SOURCE: string;

const WORKER_URL = URL.createObjectURL(
  new Blob([BACKGROUND_SOURCE], { type: "text/javascript" }),
);

/**
 * Runs one job at a time, each in a new worker. Terminating that worker
 * interrupts even a fit in progress, and stops the pool's workers that it
 * started.
 */
export class JobRunner {
  private finish: (() => void) | undefined;

  /**
   * Cancels the previous job and starts this one. A cancelled job resolves to
   * undefined.
   */
  run<Name extends JobName>(
    name: Name,
    input: Input<Name>,
    onProgress?: OnProgress,
  ): Promise<Outcome<Output<Name>> | undefined> {
    this.cancel();
    return new Promise((resolve) => {
      const worker = new Worker(WORKER_URL);
      const finish = (outcome?: Outcome<Output<Name>>): void => {
        worker.terminate();
        resolve(outcome);
      };
      this.finish = finish;
      worker.onmessage = ({ data }: MessageEvent<Reply<Output<Name>>>) =>
        "progress" in data ? onProgress?.(data.progress) : finish(data);
      worker.onerror = ({ message = "It could not be started." }) =>
        finish({ problem: { message: `The worker failed. ${message}` } });
      worker.postMessage([name, input]);
    });
  }

  cancel(): void {
    this.finish?.();
  }
}
