// The sets of values that a response can take, which several families share.
import { logGamma } from "../../numeric/special.js";
import { sum } from "../../numeric/vector.js";
import type { Link } from "./links.js";

export interface Support {
  readonly kind: "real" | "positive" | "counts" | "successes";
  readonly continuous: boolean;
  /** What a response must be, to end the sentence "it must be ...". */
  readonly expects: string;
  accepts(y: number, trials: number): boolean;
  /** The response on the scale of the link, kept finite, for starting values. */
  working(
    response: Float64Array,
    link: Link,
    trials: Float64Array,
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
  working: (response) => response.slice(),
};

export const POSITIVE: Support = {
  kind: "positive",
  continuous: true,
  expects: "above 0",
  accepts: (y) => y > 0,
  working: (response, { apply }) => response.map((y) => apply(y)),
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
  expects: "0 or 1; for counts, write cbind(successes, failures)",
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
