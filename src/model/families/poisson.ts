import { upperGamma } from "../../numeric/special.js";
import type { Family } from "./family.js";
import { COUNTS, logFactorial } from "./support.js";

export const poisson: Family = {
  label: "Poisson (counts)",
  links: { log: "poisson" },
  support: COUNTS,
  parameters: [],
  canonicalLink: "log",
  coarsenings: ["total", "any"],
  constant: (y) => -logFactorial(y),
  variance: ({ mu }) => mu,
  cdf: (y, { mu }) => (y < 0 ? 0 : upperGamma(Math.floor(y) + 1, mu)),
};
