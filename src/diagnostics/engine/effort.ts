// Decides how many replicates to draw, whether to refit them, and which tests they
// can afford. It counts work and never reads a clock, so that a seed gives the same
// result on every machine.
import type { Estimate } from "../../fit/estimate.js";
import { sum } from "../../numeric/vector.js";
import type { CheckSelection } from "../checks/selection.js";
import type { Fits } from "./diagnostic.js";
import type { SelectedTest } from "./selected-tests.js";
import { checksWork, refitWork } from "./work.js";

/** The default numbers of replicates, each with the most work that they may take in all. */
const WITH_REFITS = [
  { replicates: 500, work: 4e9 },
  { replicates: 199, work: 9e9 },
];
const WITHOUT_REFITS = [
  { replicates: 500, work: 4e9 },
  { replicates: 199, work: 20e9 },
  { replicates: 99, work: Infinity },
];
/** For the checks alone, which run on each larger model. */
const CHECKS_ALONE = [
  { replicates: 199, work: 2e9 },
  { replicates: 99, work: 5e9 },
  { replicates: 39, work: Infinity },
];

type Budgets = readonly { replicates: number; work: number }[];

export interface Effort {
  readonly replicates: number;
  readonly refitted: boolean;
  /** The tests that are measured on the replicates. */
  readonly tests: readonly SelectedTest[];
}

/**
 * The most replicates that their budget allows. A number that the user has given
 * is allowed wherever the default would be, or if it takes no more work.
 */
function affordable(
  budgets: Budgets,
  each: number,
  given?: number,
): number | undefined {
  const budget = budgets.find(
    ({ replicates, work }) =>
      Math.min(replicates, given ?? Infinity) * each <= work,
  );
  return budget && (given ?? budget.replicates);
}

/**
 * Tests that the user has named get their refits. Otherwise the dearest tests are
 * left out until refits can be afforded, and if they cannot be, all are.
 */
export function planEffort(
  fits: Fits,
  tests: readonly SelectedTest[],
  checks: CheckSelection,
  given: number | undefined,
): Effort {
  const { userFit } = fits;
  if (given === 0) return { replicates: 0, refitted: true, tests };
  if (tests.some(({ named }) => named)) {
    return {
      replicates: given ?? WITH_REFITS[0].replicates,
      refitted: true,
      tests,
    };
  }
  const perReplicate = checksWork(userFit, checks.scores.length);
  const costs = userFit.converged
    ? tests.map((selected) => ({
        selected,
        work: selected.test.work?.(fits) ?? 0,
      }))
    : [];
  const cheapestFirst = costs.toSorted((a, b) => a.work - b.work);
  for (let count = costs.length; count >= 0 && userFit.converged; count--) {
    const kept = cheapestFirst.slice(0, count);
    const work = refitWork(userFit) + sum(kept.map((each) => each.work));
    const replicates = affordable(WITH_REFITS, perReplicate + work, given);
    if (replicates === undefined) continue;
    const chosen = costs.filter((each) => kept.includes(each));
    return {
      replicates,
      refitted: true,
      tests: chosen.map(({ selected }) => selected),
    };
  }
  const replicates = affordable(WITHOUT_REFITS, perReplicate, given) ?? 0;
  return { replicates, refitted: false, tests: [] };
}

export function replicatesForChecks(
  fit: Estimate,
  { scores }: CheckSelection,
): number {
  return affordable(CHECKS_ALONE, checksWork(fit, scores.length)) ?? 0;
}
