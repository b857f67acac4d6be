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
  draw: (random, { mu }) => random.poisson(mu),
};
