import { InputError } from "../../errors.js";
import { extensionsOf } from "../../model/families/index.js";
import type { Note } from "../../note.js";
import { chiSquareUpper } from "../../numeric/tails.js";
import type { Estimate } from "../estimate.js";

/** The likelihood-ratio test of the smaller of two nested models. */
export interface Comparison {
  /** Twice the larger model's log-likelihood minus twice the smaller's. */
  statistic: number;
  /** The difference in the number of parameters. */
  df: number;
  /** The p-value, from the χ² distribution with `df` degrees of freedom. */
  p: number;
  /** Reasons to doubt the p-value, such as a variance on the boundary. */
  notes: Note[];
}

export function compareFits(first: Estimate, second: Estimate): Comparison {
  const [small, large] = [first, second].sort(
    (a, b) => a.theta.length - b.theta.length,
  );
  requireComparable(small, large);
  const df = large.theta.length - small.theta.length;
  const statistic = 2 * (large.logLik - small.logLik);
  return {
    statistic,
    df,
    p: chiSquareUpper(Math.max(statistic, 0), df),
    notes: cautions(small, large, statistic),
  };
}

function requireComparable(small: Estimate, large: Estimate): void {
  const [a, b] = [small.model, large.model];
  const sorted = ({ response }: Estimate): Float64Array => response.toSorted();
  const others = sorted(large);
  if (
    small.response.length !== others.length ||
    sorted(small).some((y, row) => y !== others[row])
  ) {
    throw new InputError(
      `The models were not fitted to the same responses (${small.response.length} and ${others.length} rows). A missing value may have dropped rows from one.`,
    );
  }
  const { method } = a.specification;
  const sameFixed = String(a.fixed.names) === String(b.fixed.names);
  if (
    method !== b.specification.method ||
    (method !== "ml" && !(method === "reml" && sameFixed))
  ) {
    throw new InputError(
      "A likelihood-ratio test needs two ML fits, or two REML fits with the same fixed effects.",
    );
  }
  const [from, to] = [a.specification.family, b.specification.family];
  const sameZeros =
    a.family.zeroModel === b.family.zeroModel ||
    (!a.family.zeroModel && b.family.zeroModel === "inflation");
  const sameFamily = from === to || extensionsOf(from).includes(to);
  if (
    !sameFamily ||
    !sameZeros ||
    a.specification.weights !== b.specification.weights ||
    a.specification.link !== b.specification.link ||
    small.theta.length === large.theta.length
  ) {
    throw new InputError(
      "Neither model is a special case of the other. Compare their AIC instead.",
    );
  }
}

/**
 * The number of nodes per dimension, or "exact" if the likelihood is exact or
 * meets a tolerance.
 */
function approximationOf({ clusters, model }: Estimate): number | "exact" {
  const { link, points } = model.specification;
  const linear = model.family.normal && link === "identity" && !model.nonlinear;
  if (clusters?.accuracy) return "exact";
  if (linear && clusters?.rule.name !== "laplace") return "exact";
  return clusters && points !== "auto" ? points : 1;
}

function cautions(small: Estimate, large: Estimate, statistic: number): Note[] {
  const [a, b] = [small.model, large.model];
  const bounded = ({ random, residual }: Estimate["model"]): number =>
    [...random.names, ...residual.names].filter(
      (name) => name.startsWith("var(") && name !== "var(residual)",
    ).length +
    residual.predictors.filter(
      ({ scale, names }) => scale.limit && names.length > 0,
    ).length;

  const notes: [boolean, string, string][] = [
    [
      bounded(a) < bounded(b),
      "boundary",
      "The smaller model sets a variance or the chance of an extra zero to 0, on the edge of its range, so the p-value is conservative.",
    ],
    [
      a.specification.random !== b.specification.random,
      "irregular",
      "The distributions of the random effects differ, so the χ² approximation does not hold. Compare AIC instead.",
    ],
    [
      approximationOf(small) !== approximationOf(large),
      "mixed-rules",
      "The two likelihoods come from different integration rules, whose errors enter the statistic. Give both the same points.",
    ],
    [
      statistic < -1e-3 ||
        a.fixed.names.some((name) => !b.fixed.allNames.includes(name)),
      "not-nested",
      "The smaller model may not be a special case of the larger; the test holds only if it is.",
    ],
    [
      !small.converged || !large.converged,
      "not-converged",
      "One of the fits did not reach a maximum.",
    ],
  ];
  return notes
    .filter(([applies]) => applies)
    .map(([, code, message]) => ({ code, message }));
}
