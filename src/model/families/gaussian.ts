import type { Family } from "./family.js";
import { REAL } from "./support.js";

export const gaussian: Family = {
  label: "Gaussian (continuous)",
  links: { identity: "gaussian" },
  support: REAL,
  parameters: [
    {
      key: "variance",
      symbol: "var",
      power: -1,
      start: ({ within }) => -2 * Math.log(within),
    },
  ],
  normal: true,
  methods: ["reml"],
  coarsenings: ["average", "maximum"],
  constant: () => 0,
  draw: (random, { mu, precision }) =>
    mu + random.normal() / Math.sqrt(precision),
};
