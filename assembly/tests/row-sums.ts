// Sums over groups of rows.
import { Indices, Vector } from "../math/vector";

/** Writes each group's Σ x y. */
export function sumByGroup(
  rows: i32,
  codes: Indices,
  count: i32,
  x: Vector,
  y: Vector,
  sums: Vector,
): void {
  if (count === 1) {
    sums[0] = x.dot(y, rows);
    return;
  }
  sums.fill(0, count);
  for (let row = 0; row < rows; row++) sums[codes[row]] += x[row] * y[row];
}

/** The positions in SUMMARIES of bindings/tests/groups.ts. */
export enum Summary {
  Any,
  Total,
  Average,
  Maximum,
}

/** Replaces each row's value by the summary of its subgroup. */
export function summariseSubgroups(
  rows: i32,
  codes: Indices,
  count: i32,
  kind: Summary,
  values: Vector,
): void {
  const summaries = Vector.zeros(count);
  const sizes = Vector.zeros(count);
  for (let row = 0; row < rows; row++) {
    const at = codes[row];
    const y = values[row];
    if (kind !== Summary.Maximum) summaries[at] += y;
    else if (sizes[at] === 0 || y > summaries[at]) summaries[at] = y;
    sizes[at] += 1;
  }
  for (let at = 0; at < count; at++) {
    if (kind === Summary.Any) summaries[at] = summaries[at] > 0 ? 1 : 0;
    else if (kind === Summary.Average) summaries[at] /= sizes[at];
  }
  for (let row = 0; row < rows; row++) values[row] = summaries[codes[row]];
}
