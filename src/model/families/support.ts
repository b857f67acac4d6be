// The sets of values that a response can take, which several families share.
import { spell } from "../../formula/syntax.js";
import { logGamma } from "../../numeric/special.js";
import { mean, sum } from "../../numeric/vector.js";
import type { Link } from "./links.js";

export interface Support {
  readonly kind:
    "real" | "positive" | "proportions" | "counts" | "successes" | "categories";
  readonly continuous: boolean;
  /** What a response must be, to end the sentence "it must be ...". */
  readonly expects: string;
  accepts(y: number, trials: number): boolean;
  /** A sentence on what to do about a value that is not accepted, with a space before it. */
  remedy?(y: number, name: string, rows: number): string | undefined;
  /** The response on the scale of the link, kept finite, for starting values. */
  working(
    response: Float64Array,
    link: Link,
    trials: Float64Array,
    scores: readonly number[],
  ): Float64Array;
}

const isCount = (y: number): boolean => Number.isInteger(y) && y >= 0;

export function logFactorial(n: number): number {
  return n < 2 ? 0 : logGamma(n + 1);
}

export const REAL: Support = {
  kind: "real",
  continuous: true,
  expects: "a number below 1e100 in size",
  accepts: (y) => Math.abs(y) < 1e100,
  working(response, link) {
    if (Number.isFinite(link.apply(0))) return response.slice();
    // The log link has a positive mean, but the response may be 0 or less.
    const least = 0.1 * mean(response.map(Math.abs));
    return response.map((y) => link.apply(Math.max(y, least)));
  },
};

export const POSITIVE: Support = {
  kind: "positive",
  continuous: true,
  expects: "above 0",
  accepts: (y) => y > 0,
  remedy: (y) =>
    y === 0
      ? ' If zeros are a part of the data, add --hurdle "~ 1".'
      : undefined,
  working: (response, { apply }) => response.map((y) => apply(y)),
};

export const PROPORTIONS: Support = {
  kind: "proportions",
  continuous: true,
  expects: "above 0 and below 1",
  accepts: (y) => y > 0 && y < 1,
  remedy(y, name, rows) {
    if (y !== 0 && y !== 1) return undefined;
    const hurdle =
      y === 0 ? ' If zeros are a part of the data, add --hurdle "~ 1".' : "";
    return ` For a share of counted trials, use --family beta-binomial with --weights.${hurdle} Otherwise move every value a little towards ½, by writing the response as ((${spell(name)} * ${rows - 1} + 0.5) / ${rows}).`;
  },
  working: (response, { apply }) =>
    response.map((y) => apply(Math.min(Math.max(y, 1e-4), 1 - 1e-4))),
};

export const COUNTS: Support = {
  kind: "counts",
  continuous: false,
  expects: "a whole number, 0 or more",
  accepts: isCount,
  working: (response, { apply }) => response.map((y) => apply(y + 0.5)),
};

/** The number of successes in a known number of trials. */
export const SUCCESSES: Support = {
  kind: "successes",
  continuous: false,
  expects:
    "0 or 1; for counts, write cbind(successes, failures), or give a proportion's trials as --weights",
  accepts: (y, trials) => isCount(y) && y <= trials,
  working(response, { apply }, trials) {
    // A 0 and a 1 are placed so that their average is the link of the overall share.
    const share = (sum(response) + 0.5) / (sum(trials) + 1);
    const gap = apply(0.9) - apply(0.1);
    const failure = apply(share) - gap * share;
    const working = new Float64Array(response.length);
    for (let row = 0; row < working.length; row++) {
      const y = response[row];
      const n = trials[row];
      working[row] = n === 1 ? failure + gap * y : apply((y + 0.5) / (n + 1));
    }
    return working;
  },
};

/** The share of the responses up to each category, kept off 0 and 1 and increasing. */
export function cumulativeShares(
  response: Float64Array,
  scores: readonly number[],
): number[] {
  const counts = scores.map(() => 0.5);
  for (const y of response) counts[scores.indexOf(y)]++;
  const total = sum(counts);
  let upTo = 0;
  return counts.map((count) => (upTo += count) / total);
}

/** Ordered categories, which the formula's reader has already checked. */
export const CATEGORIES: Support = {
  kind: "categories",
  continuous: false,
  expects: "an ordered category",
  accepts: () => true,
  working(response, { apply }, _trials, scores) {
    // Each category stands at its median on the latent scale, from the first threshold.
    const shares = cumulativeShares(response, scores);
    const medians = shares.map(
      (share, i) =>
        apply((share + (shares[i - 1] ?? 0)) / 2) - apply(shares[0]),
    );
    return response.map((y) => medians[scores.indexOf(y)]);
  },
};
