import type { Family } from "./family.js";
import { poisson } from "./poisson.js";
import { COUNTS } from "./support.js";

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
  draw: (random, { mu, precision: theta }) =>
    random.poisson((mu * random.gamma(theta)) / theta),
};
