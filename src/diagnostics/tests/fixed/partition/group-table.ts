import type { Estimate } from "../../../../fit/estimate.js";
import type { Note } from "../../../../note.js";
import type { Cells } from "./cells.js";
import { describeRows } from "../covariates.js";
import { fittedMeans, hasMarginalMean } from "../fitted-means.js";
import { rowsByGroup, sumByGroup } from "../groups.js";
import { ADEQUATE_GROUP_SIZE } from "./partitions.js";

export interface PartitionGroup {
  /** What its rows have in common, as `sex F, age 12 to 30`. */
  label: string;
  /** The number of observations, counting each binomial trial as one. */
  observations: number;
  /** The mean response, and the model's marginal mean if it has one. */
  observed: number;
  expected: number | null;
  /**
   * The group's score divided by its SD, or null if the model fits the group
   * exactly.
   */
  z: number | null;
}

const SMALLEST_GROUP = 10;

export function tabulateGroups(
  fit: Estimate,
  cells: Cells,
  standardised: ArrayLike<number>,
): PartitionGroup[] {
  const { trials } = fit.model.response;
  const sizes = sumByGroup(cells, trials);
  const observed = sumByGroup(cells, fit.response);
  const expected = hasMarginalMean(fit.model)
    ? sumByGroup(cells, trials, fittedMeans(fit, "marginal"))
    : [];
  const orNull = (x: number): number | null => (Number.isFinite(x) ? x : null);
  const { by } = cells;
  return rowsByGroup(cells).map((rows, i) => ({
    label: by.map((covariate) => describeRows(covariate, rows)).join(", "),
    observations: sizes[i],
    observed: observed[i] / sizes[i],
    expected: orNull(expected[i] / sizes[i]),
    z: orNull(standardised[i]),
  }));
}

/**
 * Notes a breach of Barnhart and Williamson's conditions for the χ²
 * approximation (Korre and Vasdekis 2018, section 4.2.4).
 */
export function smallGroupNotes(
  { model }: Estimate,
  groups: readonly PartitionGroup[],
): Note[] {
  const count = (holds: (group: PartitionGroup) => boolean): number =>
    groups.filter(holds).length;
  const tiny = count(({ observations }) => observations < SMALLEST_GROUP);
  const small = count(({ observations }) => observations < ADEQUATE_GROUP_SIZE);
  const uniform =
    model.family.support.kind === "successes"
      ? count(({ observed }) => observed === 0 || observed === 1)
      : 0;
  const faults = [
    tiny > 0 && `${tiny} with fewer than ${SMALLEST_GROUP} observations`,
    small > groups.length / 4 &&
      `${small} with fewer than ${ADEQUATE_GROUP_SIZE} observations`,
    uniform > 0 && `${uniform} with only one outcome`,
  ].filter(Boolean);
  if (faults.length === 0) return [];
  const message = `The ${groups.length} groups include ${faults.join(", ")}, so the χ² distribution may be poor. Use fewer groups, or rely on the bootstrap.`;
  return [{ code: "small-groups", message }];
}
