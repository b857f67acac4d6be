import { tTwoSided } from "../../numeric/tails.js";
import type { Family } from "./family.js";
import { REAL } from "./support.js";

/** Errors that are a scale times a t variable, whose degrees of freedom are estimated. */
export const student: Family = {
  label: "Student t (continuous, with outliers)",
  links: { identity: "student" },
  support: REAL,
  parameters: [
    {
      key: "scale",
      symbol: "scale",
      power: -2,
      start: ({ within }) => -2 * Math.log(0.7 * within),
    },
    {
      key: "df",
      symbol: "df",
      power: 1,
      start: () => Math.log(5),
      limit: {
        family: "gaussian",
        code: "normal-errors",
        explanation:
          "The errors have no heavy tails: the degrees of freedom are infinite",
      },
    },
  ],
  multimodalLinks: ["identity"],
  constant: () => 0,
  variance: ({ precision, df }) =>
    df > 2 ? df / (df - 2) / precision : Infinity,
  cdf(y, { mu, precision, df }) {
    const tail = tTwoSided((y - mu) * Math.sqrt(precision), df) / 2;
    return y < mu ? tail : 1 - tail;
  },
};
