// Marginal means and their pairwise differences.
import type {
  Bounded,
  Inference,
  MarginalMean,
  MarginalMeans,
  PairwiseDifference,
} from "../../fit/inference/result.js";
import type { FitResult } from "../../fit/result.js";
import { pValue, significant } from "../../format.js";
import { capitalised } from "../../wording.js";
import {
  type Block,
  grid,
  numberColumns,
  paragraph,
  type Section,
  section,
  textColumns,
} from "./blocks.js";
import {
  degreesText,
  formatByErrors,
  intervalText,
  intervalTitle,
} from "./coefficients.js";

export function meansSections(fit: FitResult, inference: Inference): Section[] {
  const interval = intervalTitle(inference);
  const ratio = inference.ratioName && capitalised(inference.ratioName);
  return inference.means.flatMap((means, i) =>
    section(
      titleOf(means),
      table(
        means.levels,
        ["Mean", "Response"],
        interval,
        (row) => row.response,
      ),
      table(
        means.pairs,
        ["Difference", ratio ?? "Response"],
        interval,
        (row) => (ratio ? row.ratio : row.response),
      ),
      paragraph(i === inference.means.length - 1 ? howToRead(fit) : ""),
    ),
  );
}

function titleOf({ term, by, parameter }: MarginalMeans): string {
  const of = parameter === undefined ? "" : ` of ${parameter}`;
  return `Marginal means${of} by ${term}${by === undefined ? "" : `, at ${by}`}`;
}

/** Estimates on the link's scale, each beside its value on another, if there is one. */
function table<Row extends MarginalMean | PairwiseDifference>(
  rows: readonly Row[],
  [title, otherTitle]: [string, string],
  interval: string,
  otherOf: (row: Row) => Bounded | null | undefined,
): Block {
  const format = formatByErrors(rows, 3);
  return grid(
    [
      ...textColumns(""),
      ...numberColumns(title, "Std. error", "df", "p", interval),
      ...numberColumns(otherTitle, interval),
    ],
    rows.map((row) => {
      if (!row.estimable) {
        return [row.name, "not estimable", "", "", "", "", "", ""];
      }
      const other = otherOf(row);
      return [
        row.name,
        format(row.estimate),
        format(row.se),
        degreesText(row.df),
        "p" in row ? pValue(row.p) : "",
        intervalText(row, format),
        other ? significant(other.estimate, 3) : "",
        intervalText(other),
      ];
    }),
  );
}

function howToRead({ link, thresholds, zero }: FitResult): string {
  const latent = thresholds !== undefined && thresholds.length > 0;
  const scale = latent
    ? "Means are on the latent scale, from the mean of the thresholds."
    : `Means and differences are on the ${link} scale, and "Response" is the mean where the random effects are 0${zero?.length ? ", apart from the model for zeros" : ""}.`;
  return [
    "Other factors are averaged with equal weights, and covariates are at their means.",
    ...(link === "identity" ? [] : [scale]),
    "The p-values and intervals of differences have Tukey's adjustment.",
  ].join(" ");
}
