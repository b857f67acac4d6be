// The three partitions of Korre and Vasdekis (2018), sections 3.1 to 3.3.
import { InputError } from "../../../../errors.js";
import type { Estimate } from "../../../../fit/estimate.js";
import { memoise } from "../../../../memoise.js";
import type { Model } from "../../../../model/model.js";
import { pick, sum } from "../../../../numeric/vector.js";
import { requireWhole } from "../../../../options.js";
import type { Covariate } from "../../covariate.js";
import { isSkip, type Skip } from "../../../engine/diagnostic.js";
import type { Settings } from "../../../settings.js";
import {
  automaticCells,
  type Cells,
  MAX_GROUPS,
  readCuts,
  userCells,
} from "./cells.js";
import { covariatesOf } from "../covariates.js";
import {
  fittedMeans,
  hasMarginalMean,
  type MeanKind,
} from "../fitted-means.js";
import {
  cutAt,
  groupsOfRows,
  quantileCuts,
  rowsByGroup,
  sumByGroup,
} from "../groups.js";

/** The groups for a fit, which may depend on its estimates. */
export type Partition = (fit: Estimate) => Cells;
export type Partitioning = (
  model: Model,
  settings: Settings,
) => Partition | Skip;

/** The number of observations that a group should have at least (section 4.2.4). */
export const ADEQUATE_GROUP_SIZE = 25;
const DEFAULT_GROUPS = 10;
const MEAN_KINDS: readonly unknown[] = ["marginal", "zeger", "fixed"];
const COVARIATE_CELLS = { smallest: ADEQUATE_GROUP_SIZE, enough: 8, most: 32 };
/**
 * Each of these cells is then split at its median fitted mean, so it must be
 * twice as large.
 */
const CATEGORY_CELLS = {
  smallest: 2 * ADEQUATE_GROUP_SIZE,
  enough: 16,
  most: 16,
};

/**
 * Caches a partition, so that a test and its weighted version compute the
 * groups once per fit.
 */
function shared(partitioning: Partitioning): Partitioning {
  const known = memoise((model: Model) =>
    memoise((settings: Settings) => {
      const partition = partitioning(model, settings);
      return isSkip(partition) ? partition : memoise(partition);
    }),
  );
  return (model, settings) => known(model)(settings);
}

export const byCovariates = shared((model, { cut }) => {
  const given = cut === undefined ? [] : readCuts(cut);
  const cells =
    given.length > 0
      ? userCells(model, given)
      : automaticCells(model, covariatesOf(model), COVARIATE_CELLS);
  if (cells.count > 1) return () => cells;
  return {
    skip:
      given.length > 0
        ? "The cut points leave every row in one group."
        : `No covariate splits the rows into groups of ${ADEQUATE_GROUP_SIZE} observations or more.`,
  };
});

export const byMeans = shared((model, settings) => {
  const kind = meanKind(model, settings);
  const { groups } = settings;
  if (groups !== undefined) requireWhole("groups", groups, 2, MAX_GROUPS);
  const { trials } = model.response;
  const count =
    groups ??
    Math.min(DEFAULT_GROUPS, Math.floor(sum(trials) / ADEQUATE_GROUP_SIZE));
  if (count < 2) {
    return {
      skip: `There are too few observations for two groups of ${ADEQUATE_GROUP_SIZE}.`,
    };
  }
  return (fit) => {
    const means = fittedMeans(fit, kind);
    const cuts = quantileCuts(means.toSorted(), count);
    const kept = groups ? cuts : adequateCuts(means, cuts, trials);
    return { ...cutAt(means, kept), by: [meanCovariate(means)] };
  };
});

export const byCategoriesAndMeans = shared((model, settings) => {
  const kind = meanKind(model, settings);
  const categories = covariatesOf(model).filter((one) => one.categorical);
  const cells = automaticCells(model, categories, CATEGORY_CELLS);
  if (cells.count === 1) {
    return {
      skip: `No categorical covariate splits the rows into groups of ${CATEGORY_CELLS.smallest} observations or more.`,
    };
  }
  const lists = rowsByGroup(cells);
  return (fit) => {
    const means = fittedMeans(fit, kind);
    const halves = lists.flatMap((rows) => {
      const within = pick(means, rows);
      const median = quantileCuts(within.toSorted(), 2);
      const cuts = adequateCuts(
        within,
        median,
        pick(model.response.trials, rows),
      );
      return rowsByGroup(cutAt(within, cuts)).map((half) =>
        half.map((at) => rows[at]),
      );
    });
    return { ...groupsOfRows(halves), by: [...cells.by, meanCovariate(means)] };
  };
});

/**
 * Drops cut points where ties leave a group too small. Such a group joins the
 * next one or, if it is the last, the previous one.
 */
function adequateCuts(
  means: Float64Array,
  cuts: readonly number[],
  trials: Float64Array,
): number[] {
  const sizes = sumByGroup(cutAt(means, cuts), trials);
  let above = sum(sizes);
  let below = 0;
  return cuts.filter((_, group) => {
    below += sizes[group];
    above -= sizes[group];
    const adequate = Math.min(below, above) >= ADEQUATE_GROUP_SIZE;
    if (adequate) below = 0;
    return adequate;
  });
}

function meanCovariate(values: Float64Array): Covariate {
  return { label: "fitted mean", values, categorical: false };
}

function meanKind(model: Model, { probabilities }: Settings): MeanKind {
  const { link } = model.specification;
  const kind = probabilities ?? (hasMarginalMean(model) ? "marginal" : "fixed");
  if (!MEAN_KINDS.includes(kind)) {
    throw new InputError(
      `--probabilities must be marginal, zeger or fixed, not "${kind}".`,
    );
  }
  if (kind === "zeger" && link !== "logit") {
    throw new InputError(
      `--probabilities zeger is an approximation for the logit link, not the ${link} link.`,
    );
  }
  if (kind === "zeger" && model.response.categories) {
    throw new InputError(
      "--probabilities zeger approximates the chance of one outcome, not the mean of ordered categories. Use marginal or fixed.",
    );
  }
  if (kind === "marginal" && !hasMarginalMean(model)) {
    throw new InputError(
      `The ${link} link has no marginal mean. Use --probabilities fixed.`,
    );
  }
  return kind;
}
