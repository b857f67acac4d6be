// The checks' part of a diagnosis, which can also run alone.
import type { Estimate } from "../../fit/estimate.js";
import type { WorkOptions } from "../../parallel/work.js";
import type { CheckCode } from "../checks/catalog.js";
import {
  checkResult,
  type WeighedCheck,
  weighChecks,
} from "../checks/evidence.js";
import type { CheckResult, SkippedCheck } from "../checks/result.js";
import { type CheckSelection, selectChecks } from "../checks/selection.js";
import { type Bootstrap, bootstrapWithoutRefits } from "./bootstrap.js";
import { Combination } from "./combination.js";
import { replicatesForChecks } from "./effort.js";
import { judge, type Results } from "./verdict.js";
import type { TestId } from "./catalog.js";

export interface CheckOutcome extends Pick<Results, "ranking"> {
  readonly checks: CheckResult[];
  readonly skippedChecks: SkippedCheck[];
}

/** The checks' results, and the ranking of the observed data by them and by the tests in `order`. */
export function concludeChecks(
  selection: CheckSelection,
  bootstrap: Bootstrap | undefined,
  order: readonly TestId[] = [],
): CheckOutcome {
  const dataSets = bootstrap
    ? [...bootstrap.replicates, bootstrap.observed]
    : [];
  const weighed: WeighedCheck[] =
    dataSets.length > 1
      ? weighChecks(
          selection.checks,
          dataSets.map(({ checks }) => checks),
        )
      : [];
  const checks = weighed.flatMap((each) => checkResult(each) ?? []);
  const reason =
    weighed.length > 0
      ? "Its score is not defined on these data."
      : "Its p-value needs bootstrap replicates.";
  const undefinedHere = selection.checks
    .map(({ check: { code, part } }) => ({ code, part, reason }))
    .filter(({ code }) => !checks.some((each) => each.code === code));
  const measures = dataSets.map(({ tests }) => tests);
  return {
    checks,
    skippedChecks: [...selection.skipped, ...undefinedHere],
    ranking: bootstrap && {
      combination: new Combination(order, measures, weighed),
      index: dataSets.length - 1,
    },
  };
}

export interface CheckOptions extends WorkOptions {
  readonly seed: number;
  /** The number of replicates. By default it follows from their counted work. */
  readonly bootstrap?: number;
  /** By default, every check that applies runs. */
  readonly codes?: readonly CheckCode[];
}

/** Runs the checks alone, by replicates without refits. `p` combines them all. */
export async function runChecks(
  fit: Estimate,
  options: CheckOptions,
): Promise<{ checks: CheckResult[]; p: number | null }> {
  const selection = selectChecks(fit.model, fit.theta, options.codes);
  const replicates = options.bootstrap ?? replicatesForChecks(fit, selection);
  if (selection.checks.length === 0) return { checks: [], p: null };
  const { checks, ranking } = concludeChecks(
    selection,
    await bootstrapWithoutRefits(fit, selection, { ...options, replicates }),
  );
  const { overall } = judge({ tests: [], checks, named: false, ranking });
  return { checks, p: overall.p };
}
