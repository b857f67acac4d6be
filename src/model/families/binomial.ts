import { incompleteBeta } from "../../numeric/special.js";
import type { Family } from "./family.js";
import { logFactorial, SUCCESSES } from "./support.js";

export const binomial: Family = {
  label: "Binomial (yes or no)",
  links: { logit: "logit", probit: "probit", cloglog: "cloglog" },
  support: SUCCESSES,
  parameters: [],
  canonicalLink: "logit",
  methods: ["hl1", "hl2"],
  coarsenings: ["any"],
  constant: (y, n) => logFactorial(n) - logFactorial(y) - logFactorial(n - y),
  variance: ({ mu, trials }) => trials * mu * (1 - mu),
  cdf(y, { mu, trials }) {
    const k = Math.floor(y);
    if (k < 0 || k >= trials) return Number(k >= 0);
    return incompleteBeta(trials - k, k + 1, 1 - mu, mu);
  },
};
