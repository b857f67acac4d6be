// The ways in which a random part is commonly wrong, each with its score.
import { layoutOf } from "../../../model/clusters.js";
import { poisson } from "../../../model/families/poisson.js";
import type { Model } from "../../../model/model.js";
import {
  isAlways,
  mean,
  multiplyRows,
  range,
} from "../../../numeric/vector.js";
import type { Settings } from "../../settings.js";
import type { Lead } from "../../result.js";
import { orderClusters } from "../../tests/random/coarsened/ordering.js";
import {
  type Direction,
  missingEffects,
  scaledCovariates,
} from "../../tests/random/variance-component/covariates.js";
import {
  addedVariance,
  type Alternative,
} from "../../tests/random/variance-component/scores.js";

/** Serial correlation shows in the slowest waves along a cluster. */
const MAX_WAVES = 8;
const SHORTEST_SERIES = 4;
/** In a larger cluster, rows this far apart share an effect. */
const MAX_ROW_EFFECTS = 16;

export interface Suspect extends Alternative {
  readonly lead: Omit<Lead, "message">;
  /** What a positive score suggests, and a negative one if that means anything. */
  readonly above: string;
  readonly below?: string;
}

export function suspectsOf(model: Model, settings: Settings): Suspect[] {
  const effects = model.random.blocks.flatMap(
    ({ names, values, predictorOf }) =>
      names.map((name, i) => ({
        name,
        values: values[i],
        predictor: predictorOf[i],
      })),
  );
  return [
    ...effects.flatMap((effect) => shapes(effect)),
    ...variances(model, effects),
    ...slopes(model),
    ...series(model, settings),
    ...overdispersion(model),
  ];
}

function shapes(effect: Direction & { name: string }): Suspect[] {
  const common = { lead: { code: "shape" }, directions: [effect] } as const;
  const name =
    effect.name === "(Intercept)" ? "intercept" : `effect of "${effect.name}"`;
  const opening = `The distribution of the random ${name} may`;
  return [
    {
      ...common,
      score: (derivatives, [column]) => derivatives.derivative(column, 3),
      above: `${opening} be skewed to the right, or have a separate group of high clusters.`,
      below: `${opening} be skewed to the left, or have a separate group of low clusters.`,
    },
    {
      ...common,
      score: (derivatives, [column]) => derivatives.derivative(column, 4),
      above: `${opening} have heavier tails than the model gives it.`,
      below: `${opening} be flatter than the model has it, as when clusters fall into groups.`,
    },
  ];
}

function variances(model: Model, effects: readonly Direction[]): Suspect[] {
  const spread = addedVariance(effects);
  return scaledCovariates(model)
    .filter(({ within }) => within === 0)
    .flatMap(({ term, predictor, columns }) =>
      columns.map((values): Suspect => {
        const message = `The variance of the random effects may depend on "${term}".`;
        return {
          lead: { code: "variance", term },
          directions: [{ values, predictor }, ...effects],
          score(derivatives, [own, ...others]) {
            return multiplyRows(
              spread.score(derivatives, others),
              derivatives.covariate(own),
            );
          },
          above: message,
          below: message,
        };
      }),
    );
}

function slopes(model: Model): Suspect[] {
  const { group } = model.random.blocks[0];
  return missingEffects(model).map(({ term, parameter, directions }) => {
    const where = parameter ? ` on "${parameter}"` : "";
    const [subject, kind] =
      term !== "1"
        ? [`The effect of "${term}"${where}`, "slope"]
        : parameter
          ? [`"${parameter}"`, "effect"]
          : ["The intercept", "intercept"];
    return {
      ...addedVariance(directions),
      lead: { code: "slope", term, ...(parameter && { parameter }) },
      above: `${subject} may differ between the levels of "${group}": a random ${kind} may be missing.`,
    };
  });
}

/**
 * The sum of products of neighbouring rows is, but for its ends, a weighted sum
 * of squares of cosine waves; the k-th in n rows has the weight cos(πk/n).
 */
function series(model: Model, { orderBy }: Settings): Suspect[] {
  const typical = Math.round(mean(model.random.clusterSizes()));
  if (typical < SHORTEST_SERIES || model.specification.correlation === "ar1") {
    return [];
  }
  const { starts } = layoutOf(model);
  const { rows, column, steps } = orderClusters(model, orderBy);
  if (steps < SHORTEST_SERIES) return [];
  const waves = range(Math.min(typical - 1, MAX_WAVES)).map((k) => k + 1);
  const directions = waves.map((k) => {
    const values = new Float64Array(rows.length);
    for (let cluster = 0; cluster + 1 < starts.length; cluster++) {
      const size = starts[cluster + 1] - starts[cluster];
      for (let j = 0; j < size && k < size; j++) {
        values[rows[starts[cluster] + j]] = Math.cos(
          (Math.PI * k * (j + 0.5)) / size,
        );
      }
    }
    return { values, predictor: model.random.predictorOf[0] };
  });
  const weights = waves.map((k) => Math.cos((Math.PI * k) / typical));
  const near = column === null ? "the data" : `"${column}"`;
  return [
    {
      ...addedVariance(directions, weights),
      lead: { code: "serial-correlation" },
      above: `A cluster's responses that are close in ${near} may be more alike than its random effects explain: there may be serial correlation.`,
    },
  ];
}

/** An effect of its own for each row, where the mean fixes the variance. */
function overdispersion(model: Model): Suspect[] {
  const { family, response, random } = model;
  const binary =
    family.support.kind === "successes" && isAlways(response.trials, 1);
  const count = Math.min(
    Math.round(mean(model.random.clusterSizes())),
    MAX_ROW_EFFECTS,
  );
  if (family.parameters.length > 0 || binary || count < 2) return [];
  const { rows, starts } = layoutOf(model);
  const directions = range(count).map((place) => {
    const values = new Float64Array(rows.length);
    for (let cluster = 0; cluster + 1 < starts.length; cluster++) {
      for (
        let i = starts[cluster] + place;
        i < starts[cluster + 1];
        i += count
      ) {
        values[rows[i]] = 1;
      }
    }
    return { values, predictor: random.predictorOf[0] };
  });
  const remedy = poisson
    ? "The negative binomial family"
    : "A random intercept for each row";
  return [
    {
      ...addedVariance(directions),
      lead: { code: "overdispersion" },
      above: `A cluster's counts may vary more than their family allows: there may be overdispersion. ${remedy} would allow for it.`,
    },
  ];
}
