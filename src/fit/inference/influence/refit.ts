import type { Factor } from "../../../data/factor.js";
import { unlessRefused } from "../../../errors.js";
import type { Design } from "../../../formula/design.js";
import { withoutEmptyLevels } from "../../../formula/levels.js";
import type { Columns } from "../../../formula/matrix.js";
import { buildModel } from "../../../model/build.js";
import type { Model } from "../../../model/model.js";
import { parameterNames } from "../../../model/parameters.js";
import { invert } from "../../../numeric/eigen.js";
import { apply } from "../../../numeric/matrix.js";
import { pick, pickIntegers } from "../../../numeric/vector.js";
import { type Estimate, estimate, startAt } from "../../estimate.js";
import { MOST_ROWS } from "../../search/few-rows.js";
import type { Start } from "../../search/start.js";

/**
 * Fits the model without the rows of one level. The terms keep the coding of the
 * whole data, so that a coefficient of scale() or ns() keeps its meaning. The
 * result is undefined if the other rows cannot give every coefficient.
 */
export function refitWithout(
  whole: Estimate,
  { codes }: Factor,
  level: number,
): Estimate | undefined {
  const { model, response } = whole;
  const rows = Int32Array.from(codes.keys()).filter((i) => codes[i] !== level);
  const table = model.table.select(rows);
  const predictors = model.predictors.map((predictor) => ({
    ...predictor,
    design: onRows(predictor.design, rows),
  }));
  const smaller = unlessRefused(() =>
    buildModel(table, model.specification, { table, predictors }),
  );
  if (!smaller || String(smaller.fixed.names) !== String(model.fixed.names)) {
    return undefined;
  }
  const fit = unlessRefused(() =>
    estimate(smaller, pick(response, rows), {
      start: startFromWhole(whole, smaller),
    }),
  );
  return fit?.converged ? fit : undefined;
}

/** A fit's internal coefficients, on the scale of another model with the same terms. */
export function coefficientsIn(
  { fixed }: Model,
  { model, theta }: Estimate,
): number[] {
  return apply(invert(fixed.transform), apply(model.fixed.transform, theta));
}

/**
 * Small data may have several maxima, and a search cannot leave a variance of 0.
 * Those are fitted from the default start.
 */
function startFromWhole(whole: Estimate, smaller: Model): Start | undefined {
  const { model, theta, singular } = whole;
  const sameParameters = parameterNames(smaller).length === theta.length;
  if (singular || model.table.rowCount < MOST_ROWS || !sameParameters) {
    return undefined;
  }
  const beta = coefficientsIn(smaller, whole);
  return { ...startAt(whole), theta: [...beta, ...theta.slice(beta.length)] };
}

/** The design's columns on some of its rows. */
function onRows(design: Design, rows: Int32Array): Design {
  const select = <Some extends Columns>(columns: Some): Some => ({
    ...columns,
    values: columns.values.map((values) => pick(values, rows)),
  });
  const factors = new Map(
    design.random.map(({ factor }) => [
      factor,
      withoutEmptyLevels({
        ...factor,
        codes: pickIntegers(factor.codes, rows),
      }),
    ]),
  );
  return {
    ...design,
    fixed: select(design.fixed),
    offset: design.offset && pick(design.offset, rows),
    random: design.random.map((term) => ({
      ...select(term),
      factor: factors.get(term.factor) ?? term.factor,
    })),
  };
}
