import { logGamma } from "../../numeric/special.js";
import { binomial } from "./binomial.js";
import type { Family } from "./family.js";
import { SUCCESSES } from "./support.js";

/** Beyond this precision, differences of log Γ lose more than the binomial errs. */
const BINOMIAL_PRECISION = 1e9;

/** Successes whose chance varies from row to row as the beta family does. */
export const betaBinomial: Family = {
  label: "Beta-binomial (successes in trials)",
  links: {
    logit: "logit-beta-binomial",
    probit: "probit-beta-binomial",
    cloglog: "cloglog-beta-binomial",
  },
  support: SUCCESSES,
  multimodalLinks: ["cloglog"],
  parameters: [
    {
      key: "precision",
      symbol: "precision",
      power: 1,
      start: () => Math.log(10),
      limit: {
        family: "binomial",
        code: "no-overdispersion",
        explanation:
          "The counts show no overdispersion: the precision is infinite",
      },
    },
  ],
  coarsenings: ["any"],
  densityWork: 55,
  constant: binomial.constant,
  variance: (row) =>
    (binomial.variance(row) * (row.precision + row.trials)) /
    (row.precision + 1),
  cdf(y, row) {
    const { mu, precision, trials: n } = row;
    const [a, b] = [mu * precision, (1 - mu) * precision];
    if (y < 0 || y >= n || a * b === 0 || precision > BINOMIAL_PRECISION) {
      return binomial.cdf(y, row);
    }
    let logMass =
      logGamma(b + n) -
      logGamma(b) -
      logGamma(precision + n) +
      logGamma(precision);
    let total = 0;
    for (let k = 0; k <= y; k++) {
      total += Math.exp(logMass);
      logMass += Math.log(((n - k) * (a + k)) / ((k + 1) * (b + n - k - 1)));
    }
    return Math.min(total, 1);
  },
};
