import { upperGamma } from "../../numeric/special.js";
import type { Family } from "./family.js";
import { POSITIVE } from "./support.js";

/** Positive values with variance μ²/shape. */
export const gamma: Family = {
  label: "Gamma (positive)",
  links: { log: "log-gamma", inverse: "inverse-gamma" },
  linkInR: "inverse",
  support: POSITIVE,
  parameters: [
    {
      key: "shape",
      symbol: "shape",
      power: 1,
      start: ({ within, unit }) => -2 * Math.log(Math.max(within / unit, 1e-6)),
    },
  ],
  multimodalLinks: ["inverse"],
  constant: (y) => -Math.log(y),
  variance: ({ mu, precision: shape }) => (mu * mu) / shape,
  cdf: (y, { mu, precision: shape }) =>
    y > 0 ? 1 - upperGamma(shape, (shape * y) / mu) : 0,
};
