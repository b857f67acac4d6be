import type { Family, RowParameters } from "./family.js";
import { negativeBinomial } from "./negative-binomial.js";
import { poisson } from "./poisson.js";
import { COUNTS } from "./support.js";

/** The same distribution, as a negative binomial with θ = μ/φ. */
const asQuadratic = (row: RowParameters): RowParameters => ({
  ...row,
  precision: row.mu * row.precision,
});

/** Counts with variance μ (1 + φ). */
export const nbinom1: Family = {
  label: "Negative binomial, linear variance (counts)",
  links: { log: "nbinom1" },
  support: COUNTS,
  parameters: [
    {
      key: "phi",
      symbol: "phi",
      power: -1,
      // The variance of log y is about (1 + φ)/μ.
      start: ({ within, meanResponse }) =>
        -Math.log(Math.max(meanResponse * within ** 2 - 1, 0.3)),
      limit: {
        family: "poisson",
        code: "no-overdispersion",
        explanation: "The counts show no overdispersion: phi is 0",
      },
    },
  ],
  multimodalLinks: ["log"],
  coarsenings: ["any"],
  constant: poisson.constant,
  variance: ({ mu, precision }) => mu + mu / precision,
  cdf: (y, row) => negativeBinomial.cdf(y, asQuadratic(row)),
};
