import { incompleteBeta } from "../../numeric/special.js";
import type { Family } from "./family.js";
import { poisson } from "./poisson.js";
import { COUNTS } from "./support.js";

/** Where μ/θ is less, the Poisson distribution function is the more accurate. */
const NEGLIGIBLE_EXCESS = 1e-8;

/** Counts with variance μ + μ²/θ. */
export const negativeBinomial: Family = {
  label: "Negative binomial (counts)",
  links: { log: "negative-binomial" },
  support: COUNTS,
  parameters: [
    {
      key: "theta",
      symbol: "theta",
      power: 1,
      // The variance of log y is about 1/μ + 1/θ.
      start: ({ within, meanResponse }) =>
        -Math.log(Math.max(within ** 2 - 1 / meanResponse, 0.1)),
      limit: {
        family: "poisson",
        code: "no-overdispersion",
        explanation: "The counts show no overdispersion: theta is infinite",
      },
    },
  ],
  coarsenings: ["any"],
  constant: poisson.constant,
  variance: ({ mu, precision: theta }) => mu + (mu * mu) / theta,
  cdf(y, row) {
    const { mu, precision: theta } = row;
    if (y < 0 || !(mu > NEGLIGIBLE_EXCESS * theta)) return poisson.cdf(y, row);
    return incompleteBeta(
      theta,
      Math.floor(y) + 1,
      theta / (theta + mu),
      mu / (theta + mu),
    );
  },
};
