import type { Factor } from "../../../data/factor.js";
import { isExpectedError } from "../../../errors.js";
import { buildModel } from "../../../model/build.js";
import { withColumns } from "../../../model/variants.js";
import { pick } from "../../../numeric/vector.js";
import { type Estimate, estimate } from "../../estimate.js";

/**
 * Fits the model without the rows of one level. The fixed terms keep the coding of
 * the whole data, so that a coefficient of scale() or poly() keeps its meaning. The
 * result is undefined if the other rows cannot give every coefficient.
 */
export function refitWithout(
  { model, response }: Estimate,
  { codes }: Factor,
  level: number,
): Estimate | undefined {
  const rows = Int32Array.from(codes.keys()).filter((i) => codes[i] !== level);
  const coded = model.predictors.map(({ design: { fixed, offset } }) => ({
    fixed: { ...fixed, values: fixed.values.map((x) => pick(x, rows)) },
    offset: offset && pick(offset, rows),
  }));
  try {
    const smaller = withColumns(
      buildModel(model.table.select(rows), model.specification),
      coded,
    );
    if (String(smaller.fixed.names) !== String(model.fixed.names)) {
      return undefined;
    }
    const fit = estimate(smaller, pick(response, rows));
    return fit.converged ? fit : undefined;
  } catch (error) {
    if (isExpectedError(error)) return undefined;
    throw error;
  }
}
