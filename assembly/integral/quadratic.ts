import { NodeMatrix } from "../math/block";
import { both, mulAdd } from "../math/lanes";
import { Vector } from "../math/vector";

/** Writes value + gradient'b + ½ b' curvature b at an even number of nodes b. */
export function evaluateQuadratic(
  value: f64,
  gradient: Vector,
  curvature: Vector,
  nodes: NodeMatrix,
  dimension: i32,
  count: i32,
  out: Vector,
): void {
  out.fill(value, count);
  for (let i = 0; i < dimension; i++) {
    const row = curvature.from(i * dimension);
    const linear = both(gradient[i]);
    const half = both(row[i] / 2);
    for (let k = 0; k < count; k += 2) {
      const b = nodes[i].pair(k);
      let factor = mulAdd(half, b, linear);
      for (let j = 0; j < i; j++) {
        factor = mulAdd(both(row[j]), nodes[j].pair(k), factor);
      }
      out.setPair(k, mulAdd(factor, b, out.pair(k)));
    }
  }
}
