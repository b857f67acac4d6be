import { both, mulAdd, total } from "./lanes";
import { Vector } from "./vector";

/** Nodes are processed this many at a time, so scratch space stays in cache. */
export const BLOCK: i32 = 128;

/** A matrix with one row per quantity and BLOCK columns, one per node. */
@final
@unmanaged
export class NodeMatrix {
  static zeros(count: i32): NodeMatrix {
    return changetype<NodeMatrix>(Vector.zeros(count * BLOCK));
  }

  @inline @operator("[]") get(index: i32): Vector {
    return changetype<Vector>(this).from(index * BLOCK);
  }

  @inline clear(rows: i32, nodes: i32): void {
    for (let index = 0; index < rows; index++) this[index].fill(0, nodes);
  }

  /**
   * Adds the dot product of x and row i to out[i]. Rows are taken three at a
   * time, so that they share each load of x.
   */
  addDots(x: Vector, rows: i32, nodes: i32, out: Vector): void {
    for (let i = 0; i < rows; i += 3) {
      const first = this[i];
      const second = this[min(i + 1, rows - 1)];
      const third = this[min(i + 2, rows - 1)];
      let a = both(0);
      let b = both(0);
      let c = both(0);
      for (let k = 0; k < nodes; k += 2) {
        const pair = x.pair(k);
        a = mulAdd(pair, first.pair(k), a);
        b = mulAdd(pair, second.pair(k), b);
        c = mulAdd(pair, third.pair(k), c);
      }
      out[i] += total(a);
      if (i + 1 < rows) out[i + 1] += total(b);
      if (i + 2 < rows) out[i + 2] += total(c);
    }
  }
}

export function roundUpToPair(count: i32): i32 {
  return (count + 1) & ~1;
}
