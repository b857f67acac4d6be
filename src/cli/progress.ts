import { type OnProgress, Pace, type Progress } from "../parallel/work.js";
import { duration } from "../format.js";
import { printable } from "../report/text/characters.js";
import { withCommas } from "../wording.js";
import { ignoreErrors } from "./output.js";

/**
 * Progress is redrawn often on a terminal, and written only occasionally to a
 * log.
 */
const REDRAW_MILLISECONDS = 100;
const LOG_MILLISECONDS = 30_000;
const BAR_WIDTH = 20;
const ERASE_LINE = "\r\x1b[K";

/** Shows progress on standard error. */
export class ProgressBar {
  private readonly stream = ignoreErrors(process.stderr);
  private readonly live = this.stream.isTTY && process.env.TERM !== "dumb";
  private shownAt = performance.now();
  private visible = false;
  private readonly pace = new Pace();

  constructor(private readonly logInterval = LOG_MILLISECONDS) {}

  readonly update = (progress: Progress): void => {
    const time = performance.now();
    const { left } = this.pace.update(progress);
    const interval = this.live ? REDRAW_MILLISECONDS : this.logInterval;
    if (time - this.shownAt < interval) return;
    this.shownAt = time;
    this.show(progress, left);
  };

  /** Call it before printing anything else. The next update draws it again. */
  clear(): void {
    if (this.visible) this.stream.write(ERASE_LINE);
    this.visible = false;
  }

  private show({ stage, done, total }: Progress, remaining: number): void {
    const left = remaining >= 1000 && remaining < Infinity;
    const count =
      `${withCommas(done)}/${withCommas(total)}` +
      (left ? `, ${duration(remaining)} left` : "");
    if (!this.live) {
      this.stream.write(`${printable(stage)}: ${count}\n`);
      return;
    }
    const filled = "#".repeat((BAR_WIDTH * done) / Math.max(total, done, 1));
    const line = `${printable(stage)} [${filled.padEnd(BAR_WIDTH, ".")}] ${count}`;
    // A line that wrapped could not be erased.
    const room = (this.stream.columns || 80) - 1;
    this.stream.write(ERASE_LINE + line.slice(0, room));
    this.visible = true;
  }
}

/** Runs the work with a progress bar, and removes the bar however it ends. */
export async function withProgress<Result>(
  work: (onProgress: OnProgress) => Promise<Result>,
): Promise<Result> {
  const bar = new ProgressBar();
  try {
    return await work(bar.update);
  } finally {
    bar.clear();
  }
}
