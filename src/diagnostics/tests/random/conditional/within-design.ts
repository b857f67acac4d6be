// The part of the fixed design that varies within clusters.
import { layoutOf } from "../../../../model/clusters.js";
import type { Model } from "../../../../model/model.js";
import { orthogonalise, regress } from "../../../../model/scaling.js";
import { type Matrix, transpose } from "../../../../numeric/matrix.js";
import { pick } from "../../../../numeric/vector.js";

/** The fixed columns less their values in each cluster's first row. */
export interface WithinDesign {
  readonly names: readonly string[];
  /**
   * Orthogonal columns on the rows of the layout's design, whose coefficients
   * are γ.
   */
  readonly columns: readonly Float64Array[];
  /** The named coefficients are `toUser` γ, and γ is `fromTheta` θ. */
  readonly toUser: Matrix;
  readonly fromTheta: Matrix;
}

export function withinDesign(model: Model): WithinDesign {
  const { fixed, predictors } = model;
  const { design } = layoutOf(model);
  const lessFirstRow = (column: Float64Array): Float64Array => {
    const values = pick(column, design.rows);
    for (let i = 0, n = design.starts.length; i + 1 < n; i++) {
      for (let row = design.starts[i]; row < design.starts[i + 1]; row++) {
        values[row] -= column[design.rows[design.starts[i]]];
      }
    }
    return values;
  };
  const { names, values } = predictors[0].design.fixed;
  const { kept, columns, transform } = orthogonalise(
    fixed.names.map((name) => lessFirstRow(values[names.indexOf(name)])),
    1,
  );
  return {
    names: kept.map((i) => fixed.names[i]),
    columns,
    toUser: transform,
    fromTheta: transpose(
      fixed.columns.map((x) => regress(lessFirstRow(x), columns).coefficients),
    ),
  };
}

/**
 * A design is balanced if the number of distinct cluster patterns of these
 * columns is at most the number of columns.
 */
export function isBalanced(model: Model, { columns }: WithinDesign): boolean {
  const { starts } = layoutOf(model).design;
  const patterns = new Set<string>();
  for (let i = 1; i < starts.length && patterns.size <= columns.length; i++) {
    const rows = columns.map((x) => x.subarray(starts[i - 1], starts[i]));
    patterns.add(String(rows));
  }
  return patterns.size <= columns.length;
}
