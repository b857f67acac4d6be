import { Vector } from "./vector";

/** Nodes are processed this many at a time, so scratch space stays in cache. */
export const BLOCK: i32 = 128;

/** Rows of BLOCK doubles: one row a quantity, one column a node. */
@final
@unmanaged
export class Strips {
  static zeros(count: i32): Strips {
    return changetype<Strips>(Vector.zeros(count * BLOCK));
  }

  @inline @operator("[]") get(index: i32): Vector {
    return changetype<Vector>(this).from(index * BLOCK);
  }

  @inline clear(strips: i32, nodes: i32): void {
    for (let index = 0; index < strips; index++) this[index].fill(0, nodes);
  }
}

export function roundUpToPair(count: i32): i32 {
  return (count + 1) & ~1;
}
