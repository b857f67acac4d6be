// The progress bar that replaces the buttons while an analysis runs.
import { Pace, type Progress } from "../../parallel/work.js";
import { duration } from "../../format.js";
import { withCommas } from "../../wording.js";
import { announce, byId } from "../dom.js";

/**
 * The label shown during each stage, and the one shown after its last item is
 * done.
 */
const STAGES: Partial<Record<string, string[]>> = {
  tests: ["Testing the fit", "Starting the bootstrap"],
  bootstrap: ["Refitting simulated data", "Weighing the evidence"],
  remedies: ["Fitting larger models"],
  rules: ["Refitting with each rule"],
};

export class ProgressBar {
  private readonly bar = byId<HTMLProgressElement>("progress");
  private readonly pace = new Pace();

  constructor() {
    byId("run-buttons").hidden = true;
    byId("running").hidden = false;
    byId("cancel").focus();
    this.wait("Fitting the model");
  }

  readonly update = (progress: Progress): void => {
    const { stage, done, total } = progress;
    const [during = stage, after = during] = STAGES[stage] ?? [];
    if (done === total) return this.wait(after);
    const { elapsed, left } = this.pace.update(progress);
    const count = `${withCommas(done)} of ${withCommas(total)}`;
    // The first items are slowed by the workers' start and by compilation.
    const settled = done > total / 20 || elapsed > 10_000;
    const known = settled && left >= 10_000 && left < Infinity;
    this.bar.value = done / total;
    this.describe(during, known ? `${count}, ${duration(left)} left` : count);
  };

  /**
   * Hides the bar. If it has the focus, moves the focus to `successor` and
   * returns true.
   */
  close(successor: HTMLElement): boolean {
    const focused = document.activeElement === byId("cancel");
    byId("running").hidden = true;
    byId("run-buttons").hidden = false;
    byId("stage").textContent = "";
    if (focused) successor.focus();
    return focused;
  }

  private wait(stage: string): void {
    this.bar.removeAttribute("value");
    this.describe(stage, "");
  }

  private describe(stage: string, count: string): void {
    // Only stages are announced, because the counts would interrupt a screen
    // reader constantly.
    if (byId("stage").textContent !== stage) announce(stage);
    byId("stage").textContent = stage;
    byId("count").textContent = count;
  }
}
