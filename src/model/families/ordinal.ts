import type { Family, RowParameters } from "./family.js";
import { CATEGORIES } from "./support.js";

/** The mean of a function of the response. */
function expectation(
  { mu, link, scores, thresholds }: RowParameters,
  of: (y: number) => number,
): number {
  let below = 0;
  let total = 0;
  scores.forEach((score, category) => {
    const upTo =
      category < thresholds.length ? link.invert(thresholds[category] - mu) : 1;
    total += (upTo - below) * of(score);
    below = upTo;
  });
  return total;
}

const meanScore = (row: RowParameters): number => expectation(row, (y) => y);

/** Ordered categories, with P(Y ≤ category j) = F(threshold j - η) for the inverse link F. */
export const ordinal: Family = {
  label: "Ordinal (ordered categories)",
  links: {
    logit: "logit-ordinal",
    probit: "probit-ordinal",
    cloglog: "cloglog-ordinal",
  },
  support: CATEGORIES,
  parameters: [],
  // Far in the tail of this link, a search for the mode that starts from 0 can fail.
  multimodalLinks: ["cloglog"],
  densityWork: 20,
  constant: () => 0,
  mean: meanScore,
  variance(row) {
    const centre = meanScore(row);
    return expectation(row, (y) => (y - centre) ** 2);
  },
  cdf(y, { mu, link, scores, thresholds }) {
    const category = scores.findLastIndex((score) => score <= y);
    if (category < 0) return 0;
    return category < thresholds.length
      ? link.invert(thresholds[category] - mu)
      : 1;
  },
};
