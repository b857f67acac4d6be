// The fitted means by which rows are grouped and from which residuals are
// taken. Equation numbers refer to Korre and Vasdekis (2018).
import type { Means } from "../../../../bindings/means.js";
import type { Estimate } from "../../../fit/estimate.js";
import { memoise } from "../../../memoise.js";
import { linearPredictors } from "../../../model/fixed-part.js";
import {
  marginalMeans,
  ownRows,
  responseMeans,
  type Rows,
} from "../../../model/means.js";
import type { Model } from "../../../model/model.js";
import { splitParameters } from "../../../model/parameters.js";
import { transformColumns } from "../../../model/scaling.js";
import { multiplyRows, pick } from "../../../numeric/vector.js";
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
const distinctDesign = memoise((model: Model) => {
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
  const select = (column: Float64Array): Float64Array => pick(column, examples);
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

/** Equations (7), (8) and (9); for a binomial row, the mean of one trial. */
export function fittedMeans(fit: Estimate, kind: MeanKind): Float64Array {
  const { model, theta } = fit;
  if (kind === "marginal") {
    return pick(distinctMeans(fit).means, distinctDesign(model).codes);
  }
  const [predictor] = linearPredictors(model.fixed, theta);
  const shrunk =
    kind === "zeger" ? multiplyRows(predictor, attenuations(fit)) : predictor;
  return responseMeans(model, theta, ownRows(model), [shrunk]);
}

/**
 * The factor (1 + c² z'Σz)^-½ by which Zeger's approximation shrinks each row's
 * predictor.
 */
function attenuations({ model, theta }: Estimate): Float64Array {
  const { random } = model;
  const { alpha } = splitParameters(model, theta);
  const loadings = transformColumns(random.columns, random.factor(alpha));
  const scales = random.scales(alpha);
  return loadings[0].map((_, row) => {
    const variance = loadings.reduce((total, z) => total + z[row] ** 2, 0);
    return (1 + variance * (ZEGER * (scales?.[row] ?? 1)) ** 2) ** -0.5;
  });
}

/** The derivatives of each row's marginal mean: a column for each element of θ. */
export function meanSlopes(fit: Estimate): Float64Array[] {
  const { model, theta } = fit;
  const { rows, codes } = distinctDesign(model);
  const { columns, predictorOf } = rows.fixed;
  const { means, slopes } = distinctMeans(fit);
  const firstRandom = theta.length - model.random.names.length;
  const slope = (value: number, i: number): Float64Array => {
    if (i < columns.length) {
      return multiplyRows(columns[i], slopes[predictorOf[i]]);
    }
    // Only a family with a mean of its own, as with extra zeros, lets φ enter it.
    if (i < firstRandom && !model.family.mean) {
      return new Float64Array(means.length);
    }
    const moved = marginalMeans(model, theta.with(i, value + STEP), rows).means;
    return moved.map((mean, row) => (mean - means[row]) / STEP);
  };
  return theta.map((value, i) => pick(slope(value, i), codes));
}
