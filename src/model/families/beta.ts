import { incompleteBeta } from "../../numeric/special.js";
import type { Family } from "./family.js";
import { PROPORTIONS } from "./support.js";

/** The nearest to 0 and 1 that a draw may come, since neither has a density. */
const LEAST = 1e-300;
const GREATEST = 1 - Number.EPSILON / 2;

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
        Math.log(Math.max((mean * (1 - mean)) / (slope * within) ** 2, 1)),
    },
  ],
  constant: (y) => -Math.log(y) - Math.log1p(-y),
  draw(random, { mu, precision }) {
    // Γ(a) is Γ(a + 1) U^(1/a), whose logarithm does not underflow at a tiny shape.
    const logGammaDraw = (shape: number): number =>
      Math.log(random.gamma(shape + 1)) + Math.log(random.uniform()) / shape;
    const logOdds =
      logGammaDraw(mu * precision) - logGammaDraw((1 - mu) * precision);
    return Math.min(Math.max(1 / (1 + Math.exp(-logOdds)), LEAST), GREATEST);
  },
  variance: ({ mu, precision }) => (mu * (1 - mu)) / (1 + precision),
  cdf: (y, { mu, precision }) =>
    y <= 0 || y >= 1
      ? Number(y >= 1)
      : incompleteBeta(mu * precision, (1 - mu) * precision, y, 1 - y),
};
