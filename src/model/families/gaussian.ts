import { normalCdf } from "../../numeric/normal.js";
import type { Family } from "./family.js";
import { REAL } from "./support.js";

export const gaussian: Family = {
  label: "Gaussian (continuous)",
  links: { identity: "gaussian", log: "log-gaussian" },
  support: REAL,
  parameters: [
    {
      key: "variance",
      symbol: "var",
      power: -1,
      start: ({ within, slope }) => -2 * Math.log(slope * within),
    },
  ],
  normal: true,
  multimodalLinks: ["log"],
  methods: ["reml"],
  coarsenings: ["average", "maximum"],
  constant: () => 0,
  variance: ({ precision }) => 1 / precision,
  cdf: (y, { mu, precision }) => normalCdf((y - mu) * Math.sqrt(precision)),
};
