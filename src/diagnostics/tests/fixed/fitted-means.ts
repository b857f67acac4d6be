// The fitted means by which rows are grouped and from which residuals are
// taken. Equation numbers refer to Korre and Vasdekis (2018).
import type { Means } from "../../../../bindings/means.js";
import type { ByPoint } from "../../../../bindings/tests/groups.js";
import type { MeanSlope } from "../../../../bindings/tests/paths.js";
import type { Estimate } from "../../../fit/estimate.js";
import { memoise } from "../../../memoise.js";
import { linearPredictors } from "../../../model/fixed-part.js";
import { marginalMeans } from "../../../model/marginal-means.js";
import { responseMeans, type Rows } from "../../../model/means.js";
import type { Model } from "../../../model/model.js";
import { splitParameters } from "../../../model/parameters.js";
import { transformColumns } from "../../../model/scaling.js";
import { multiplyRows, pick, range } from "../../../numeric/vector.js";
import type { Settings } from "../../settings.js";
import { distinctRows } from "./groups.js";

export type MeanKind = NonNullable<Settings["probabilities"]>;

/** The constant c in Zeger's approximation, equation (8). */
const ZEGER = (16 * Math.sqrt(3)) / (15 * Math.PI);
const STEP = 1e-6;

/**
 * A designed study has few distinct rows, so the marginal mean is integrated
 * once for each.
 */
export const distinctDesign = memoise((model: Model) => {
  const { family, fixed, random, residual, covariates, table } = model;
  const { columns, offsets } = residual.auxiliary;
  const { codes, examples } = distinctRows([
    ...fixed.columns,
    ...fixed.offsets,
    ...random.columns,
    ...covariates,
    ...(random.variance?.standardised ?? []),
    ...(family.mean ? [...columns, ...offsets] : []),
  ]);
  const select = (column: Float64Array): Float64Array =>
    examples.length === codes.length ? column : pick(column, examples);
  const rows: Rows = {
    table: table.select(examples),
    fixed: {
      columns: fixed.columns.map(select),
      offsets: fixed.offsets.map(select),
      predictorOf: fixed.predictorOf,
    },
    effects: random.columns.map(select),
    factors: [],
    covariates: covariates.map(select),
  };
  return { rows, codes };
});

const distinctMeans = memoise(({ model, theta }: Estimate): Means =>
  marginalMeans(model, theta, distinctDesign(model).rows),
);

/**
 * Under the inverse link, a normal effect can bring the predictor to 0, so the
 * marginal mean does not exist.
 */
export function hasMarginalMean({ specification }: Model): boolean {
  return specification.link !== "inverse";
}

/**
 * Equations (7), (8) and (9), at each distinct row of the design. For a binomial
 * row it is the mean of one trial.
 */
export function meansByPoint(fit: Estimate, kind: MeanKind): ByPoint {
  const { model, theta } = fit;
  const { rows, codes: points } = distinctDesign(model);
  if (kind === "marginal") return { values: distinctMeans(fit).means, points };
  const [predictor] = linearPredictors(rows.fixed, theta);
  const shrunk =
    kind === "zeger"
      ? multiplyRows(predictor, attenuations(fit, rows))
      : predictor;
  return { values: responseMeans(model, theta, rows, [shrunk]), points };
}

/** The same for every row. */
export function fittedMeans(fit: Estimate, kind: MeanKind): Float64Array {
  const { values, points } = meansByPoint(fit, kind);
  return pick(values, points);
}

/**
 * The factor (1 + c² z'Σz)^-½ by which Zeger's approximation shrinks each row's
 * predictor.
 */
function attenuations({ model, theta }: Estimate, rows: Rows): Float64Array {
  const { random } = model;
  const { alpha } = splitParameters(model, theta);
  const loadings = transformColumns(rows.effects, random.factor(alpha));
  const scales = random.scales(alpha, rows.table);
  return loadings[0].map((_, row) => {
    const variance = loadings.reduce((total, z) => total + z[row] ** 2, 0);
    return (1 + variance * (ZEGER * (scales?.[row] ?? 1)) ** 2) ** -0.5;
  });
}

/** Whether the marginal mean is the fixed part's linear predictor. */
export function hasLinearMean({ family, mean }: Model): boolean {
  return !family.mean && mean.program.instructions.length === 0;
}

/**
 * The elements of θ after β that move the marginal means. Only a family with a
 * mean of its own, as with extra zeros, lets φ enter them.
 */
export function otherMeanParameters(model: Model): number[] {
  const { family, fixed, residual, random } = model;
  if (hasLinearMean(model)) return [];
  const firstRandom = fixed.names.length + residual.names.length;
  return range(firstRandom + random.names.length).slice(
    family.mean ? fixed.names.length : firstRandom,
  );
}

/** The derivatives of the marginal means, in each element of θ that moves them. */
export function meanSlopes(
  fit: Estimate,
): (MeanSlope & { parameter: number })[] {
  const { model, theta } = fit;
  const { rows } = distinctDesign(model);
  const { columns, predictorOf } = rows.fixed;
  const { slopes } = distinctMeans(fit);
  return [
    ...columns.map((column, parameter) => ({
      parameter,
      column,
      times: slopes[predictorOf[parameter]],
    })),
    ...otherMeanParameters(model).map((parameter) => {
      const moved = theta.with(parameter, theta[parameter] + STEP);
      return {
        parameter,
        moved: marginalMeans(model, moved, rows).means,
        step: STEP,
      };
    }),
  ];
}
