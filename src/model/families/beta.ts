import { incompleteBeta } from "../../numeric/special.js";
import type { Family } from "./family.js";
import { PROPORTIONS } from "./support.js";

/** Proportions with the shapes μ φ and (1 - μ) φ, where φ is the precision. */
export const beta: Family = {
  label: "Beta (between 0 and 1)",
  links: {
    logit: "logit-beta",
    probit: "probit-beta",
    cloglog: "cloglog-beta",
  },
  support: PROPORTIONS,
  parameters: [
    {
      key: "precision",
      symbol: "precision",
      power: 1,
      start: ({ within, slope, meanResponse: mean }) =>
        Math.log(
          Math.max(
            (mean * (1 - mean)) / Math.max(slope * within, 1e-6) ** 2,
            1,
          ),
        ),
    },
  ],
  densityWork: 80,
  constant: (y) => -Math.log(y) - Math.log1p(-y),
  variance: ({ mu, precision }) => (mu * (1 - mu)) / (1 + precision),
  cdf: (y, { mu, precision }) =>
    y <= 0 || y >= 1
      ? Number(y >= 1)
      : incompleteBeta(mu * precision, (1 - mu) * precision, y, 1 - y),
};
