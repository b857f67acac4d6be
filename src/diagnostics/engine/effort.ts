// Decides how many replicates to draw, whether to refit them, and which tests they
// can afford. It counts work and never reads a clock, so that a seed gives the same
// result on every machine.
import type { Estimate } from "../../fit/estimate.js";
import type { CheckSelection } from "../checks/selection.js";
import type { Fits } from "./diagnostic.js";
import { type SelectedTest, skipUnlessNamed } from "./selected-tests.js";
import { canJoinVerdict } from "./shares.js";
import { checksWork, refitWork } from "./work.js";

/** The default numbers of replicates, each with the most work that they may take in all. */
const WITH_REFITS = [
  { replicates: 500, work: 4e9 },
  { replicates: 199, work: 9e9 },
];
const WITHOUT_REFITS = [
  { replicates: 500, work: 4e9 },
  { replicates: 199, work: 20e9 },
  { replicates: 99, work: 30e9 },
  { replicates: 59, work: Infinity },
];
/** For the checks alone, which run on each larger model. */
const CHECKS_ALONE = [
  { replicates: 199, work: 1e9 },
  { replicates: 99, work: 5e9 },
  { replicates: 39, work: Infinity },
];

/**
 * The most work of one measure of all the tests that run on the observed data alone.
 * Their reference distributions take some tens of times as much.
 */
const WITHOUT_REPLICATES = 1e8;

type Budgets = readonly { replicates: number; work: number }[];

export interface Effort {
  readonly replicates: number;
  readonly refitted: boolean;
  /** The tests that are measured on the replicates. */
  readonly replicated: readonly SelectedTest[];
  /** Those that are left to their reference distributions. */
  readonly referred: readonly SelectedTest[];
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
 * Tests that the user has named get their refits. Otherwise, tests are measured on
 * the replicates for as long as the budget lasts. If it suffices for none, refits
 * are made only where they are cheap. Refits that often fail are not made either.
 */
export function planEffort(
  fits: Fits,
  tests: readonly SelectedTest[],
  checks: CheckSelection,
  given: number | undefined,
  refitsSucceed: () => boolean,
): Effort {
  const { userFit } = fits;
  const [usual] = WITH_REFITS;
  if (given === 0 || tests.some(({ named }) => named)) {
    const replicates = given ?? usual.replicates;
    return { replicates, refitted: true, replicated: tests, referred: [] };
  }
  const perReplicate = checksWork(userFit, checks.scores.length);
  const costs = byPriority(tests, fits);
  if (userFit.converged) {
    const plan = allocate(costs, perReplicate + refitWork(userFit), given);
    const budgets = plan.replicated.length > 0 ? WITH_REFITS : [usual];
    const replicates = affordable(budgets, plan.work, given);
    if (replicates && refitsSucceed()) {
      return { ...plan, replicates, refitted: true };
    }
  }
  const replicates = affordable(WITHOUT_REFITS, perReplicate, given) ?? 0;
  return { ...allocate(costs, Infinity, given), replicates, refitted: false };
}

interface Cost {
  readonly selected: SelectedTest;
  readonly cost: number;
}

/** Adds tests in turn to a replicate that takes `work` without them. */
function allocate(
  costs: readonly Cost[],
  work: number,
  given: number | undefined,
): Pick<Effort, "replicated" | "referred"> & { work: number } {
  const plan = {
    work,
    replicated: [] as SelectedTest[],
    referred: [] as SelectedTest[],
  };
  let left = WITHOUT_REPLICATES;
  for (const { selected, cost } of costs) {
    if (affordable(WITH_REFITS, plan.work + cost, given)) {
      plan.work += cost;
      plan.replicated.push(selected);
    } else if (canJoinVerdict(selected) && cost <= left) {
      left -= cost;
      plan.referred.push(selected);
    }
  }
  return plan;
}

/** The tests that count most in a verdict come first, and of those the cheapest. */
function byPriority(tests: readonly SelectedTest[], fits: Fits): Cost[] {
  if (!fits.userFit.converged) return [];
  const rankOf = (selected: SelectedTest): number =>
    selected.id === "gradient" ? 0 : canJoinVerdict(selected) ? 1 : 2;
  return tests
    .filter((selected) => !skipUnlessNamed(selected, fits))
    .map((selected) => ({ selected, cost: selected.test.work?.(fits) ?? 0 }))
    .sort((a, b) => rankOf(a.selected) - rankOf(b.selected) || a.cost - b.cost);
}

export function replicatesForChecks(
  fit: Estimate,
  { scores }: CheckSelection,
): number {
  return affordable(CHECKS_ALONE, checksWork(fit, scores.length)) ?? 0;
}
