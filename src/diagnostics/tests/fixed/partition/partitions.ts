// The three partitions of Korre and Vasdekis (2018), sections 3.1 to 3.3.
import {
  groupByQuantiles,
  type QuantileCuts,
} from "../../../../../bindings/tests/groups.js";
import { InputError } from "../../../../errors.js";
import type { Estimate } from "../../../../fit/estimate.js";
import { memoise } from "../../../../memoise.js";
import type { Model } from "../../../../model/model.js";
import { sum } from "../../../../numeric/vector.js";
import { requireWhole } from "../../../../options.js";
import type { Covariate } from "../../covariate.js";
import { isSkip, type Skip } from "../../../engine/diagnostic.js";
import type { Settings } from "../../../settings.js";
import { automaticCells, type Cells, MAX_GROUPS, userCells } from "./cells.js";
import { readCuts } from "./cuts.js";
import { covariatesOf } from "../covariates.js";
import {
  fittedMeans,
  hasMarginalMean,
  type MeanKind,
  meansByPoint,
} from "../fitted-means.js";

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
  const size = groups ? undefined : { trials, smallest: ADEQUATE_GROUP_SIZE };
  return atQuantiles(kind, { parts: count, size }, []);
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
  const size = { trials: model.response.trials, smallest: ADEQUATE_GROUP_SIZE };
  return atQuantiles(kind, { parts: 2, within: cells, size }, cells.by);
});

/** Cuts at quantiles of the fitted means, within cells that `others` set apart. */
function atQuantiles(
  kind: MeanKind,
  cuts: QuantileCuts,
  others: readonly Covariate[],
): Partition {
  return (fit) => {
    const { count, codes } = groupByQuantiles(meansByPoint(fit, kind), cuts);
    return {
      count,
      codes,
      // Only the table of the observed groups needs every row's mean.
      get by() {
        const values = fittedMeans(fit, kind);
        return [
          ...others,
          { label: "fitted mean", values, categorical: false },
        ];
      },
    };
  };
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
