import type { Factor } from "../../../data/factor.js";
import { unlessRefused } from "../../../errors.js";
import type { Design } from "../../../formula/design.js";
import { withoutEmptyLevels } from "../../../formula/levels.js";
import type { Columns } from "../../../formula/matrix.js";
import { buildModel } from "../../../model/build.js";
import { pick, pickIntegers } from "../../../numeric/vector.js";
import { type Estimate, estimate } from "../../estimate.js";

/**
 * Fits the model without the rows of one level. The terms keep the coding of the
 * whole data, so that a coefficient of scale() or ns() keeps its meaning. The
 * result is undefined if the other rows cannot give every coefficient.
 */
export function refitWithout(
  { model, response }: Estimate,
  { codes }: Factor,
  level: number,
): Estimate | undefined {
  const rows = Int32Array.from(codes.keys()).filter((i) => codes[i] !== level);
  const table = model.table.select(rows);
  const predictors = model.predictors.map((predictor) => ({
    ...predictor,
    design: onRows(predictor.design, rows),
  }));
  const fit = unlessRefused(() =>
    estimate(
      buildModel(table, model.specification, { table, predictors }),
      pick(response, rows),
    ),
  );
  const complete = String(fit?.model.fixed.names) === String(model.fixed.names);
  return complete && fit?.converged ? fit : undefined;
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
