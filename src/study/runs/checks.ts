// The checks' part of a run. A check is recorded by its evidence, -log p, which has
// the same null distribution in every run, so that replicates can be pooled.
import type { CheckResult } from "../../diagnostics/checks/result.js";
import { checkResult, weighChecks } from "../../diagnostics/checks/evidence.js";
import {
  type CheckMeasures,
  measureAtEstimates,
  measureWithoutRefit,
} from "../../diagnostics/checks/measure.js";
import type { CheckSelection } from "../../diagnostics/checks/selection.js";
import { bootstrapWithoutRefits } from "../../diagnostics/engine/bootstrap.js";
import type { Fits } from "../../diagnostics/engine/diagnostic.js";
import { replicatesForChecks } from "../../diagnostics/engine/effort.js";
import { runChecks } from "../../diagnostics/engine/run-checks.js";
import { nameFaults } from "../../diagnostics/findings/naming.js";
import type { Estimate } from "../../fit/estimate.js";
import type { FittedRun } from "./record.js";

/** The checks of one run, which collects their scores on its replicates. */
export class RunChecks {
  private readonly replicates: CheckMeasures[] = [];
  private readonly measure: (fit: Estimate) => CheckMeasures;

  constructor(
    private readonly fits: Fits,
    private readonly selection: CheckSelection,
    private readonly options: {
      pooled: boolean;
      findings: boolean;
      seed: number;
    },
  ) {
    const { model } = fits.userFit;
    const { scores } = selection;
    this.measure = options.pooled
      ? ({ theta, covariance, response }) =>
          measureWithoutRefit(model, scores, theta, covariance)(response)
      : measureAtEstimates(model, scores);
  }

  add(replicate: Estimate): void {
    this.replicates.push(this.measure(replicate));
  }

  /**
   * With a pooled bootstrap, the run has too few refitted replicates to weigh the
   * scores. Its data and its one replicate are then each weighed among replicates
   * without refits.
   */
  async record(): Promise<Pick<FittedRun, "checks" | "finding">> {
    const { fits, selection, replicates, options } = this;
    const observed = this.measure(fits.userFit);
    const others = options.pooled ? await this.withoutRefits() : replicates;
    const weighed = weighChecks(selection.checks, [...others, observed]);
    const ofReplicates = options.pooled
      ? weighChecks(selection.checks, [...others, ...replicates])
      : weighed;
    const first = options.pooled ? others.length : 0;
    const results = weighed.flatMap((each) => checkResult(each) ?? []);
    const records = weighed.map(({ check, evidence }, i) => [
      check.code,
      results.some(({ code }) => code === check.code)
        ? {
            observed: evidence[others.length],
            replicates: replicates.map(
              (_, k) => ofReplicates[i].evidence[first + k],
            ),
          }
        : { skipped: "Its score is not defined on these data." },
    ]);
    const finding = options.findings && (await this.firstFinding(results));
    return {
      checks: Object.fromEntries([
        ...selection.skipped.map(({ code, reason }) => [
          code,
          { skipped: reason },
        ]),
        ...records,
      ]),
      ...(finding && { finding }),
    };
  }

  private async withoutRefits(): Promise<CheckMeasures[]> {
    const { fits, selection, options } = this;
    const { replicates } = await bootstrapWithoutRefits(
      fits.userFit,
      selection,
      {
        replicates: replicatesForChecks(fits.userFit, selection),
        seed: options.seed,
        workers: 1,
      },
    );
    return replicates.map(({ checks }) => checks);
  }

  /** What `diagnose` would report first, if the verdict rejects. That is known only when all runs are. */
  private async firstFinding(
    results: readonly CheckResult[],
  ): Promise<FittedRun["finding"]> {
    const original = { ...this.fits, change: {} };
    const options = {
      seed: this.options.seed,
      workers: 1,
      codes: results.map(({ code }) => code),
    };
    const [step] = await nameFaults(original, {
      remedies: true,
      workers: 1,
      checksOf: async (stage) =>
        stage === original
          ? results
          : (await runChecks(stage.userFit, options)).checks,
    });
    if (!step) return undefined;
    const { term, group } = step.suspect.found;
    return {
      code: step.suspect.check.code,
      ...(term !== undefined && { term }),
      ...(group !== undefined && { group }),
    };
  }
}
