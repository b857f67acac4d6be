// Sums over the clusters' scores.
import type { Ptr } from "../exports.js";
import { type TestArena, testArena } from "./exports.js";

/**
 * A cluster's influence is `map` × its score. Identical clusters share a unit,
 * given by `unitOf`.
 */
export interface Influence {
  readonly map: number[][];
  /** A row for each unit. */
  readonly scores: Float64Array;
  readonly unitOf: Int32Array;
}

/** Uploads the sum of some influences, with a row for each cluster. */
export function uploadInfluences(
  arena: TestArena,
  influences: readonly Influence[],
): Ptr {
  const [first] = influences;
  const ptr = arena.zeros(first.unitOf.length * first.map.length);
  for (const { map, scores, unitOf } of influences) {
    arena.wasm.addInfluences(
      unitOf.length,
      arena.integers(unitOf),
      arena.doubles(scores),
      map[0]?.length ?? 0,
      arena.columns(map),
      map.length,
      ptr,
    );
  }
  return ptr;
}

/** Σ (dᵢ - d̄)(dᵢ - d̄)', where dᵢ is the sum of cluster i's influences. */
export function influenceProducts(
  influences: readonly Influence[],
): number[][] {
  const arena = testArena();
  const [{ map, unitOf }] = influences;
  return arena.acquire(() => {
    const outPtr = arena.zeros(map.length ** 2);
    arena.wasm.centredProducts(
      uploadInfluences(arena, influences),
      unitOf.length,
      map.length,
      outPtr,
    );
    return arena.matrix(outPtr, map.length, map.length);
  });
}

/**
 * A pivoted Cholesky factor of X'X, built only as far as it is needed. It is
 * valid until the tests' scratch memory is next used.
 */
export class Sweep {
  private steps = 0;

  private constructor(
    private readonly ptr: Ptr,
    readonly size: number,
  ) {}

  /** The first `normalised` columns are scaled to a sum of squares of 1. */
  static of(columns: readonly Float64Array[], normalised: number): Sweep {
    const arena = testArena();
    const { length } = columns;
    return arena.acquire(
      () =>
        new Sweep(
          arena.wasm.createSweep(
            arena.columns(columns),
            columns[0].length,
            length,
            normalised,
          ),
          length,
        ),
    );
  }

  /**
   * The columns of White's test: the scores sᵢ, the lower triangle of sᵢsᵢ' +
   * ∂sᵢ/∂θ, and ones. All are weighted, and all but the last are normalised.
   * `moved` gives the scores after a step in one parameter.
   */
  static ofInformation(
    scores: Float64Array,
    weights: Float64Array,
    step: number,
    moved: (parameter: number) => Float64Array,
  ): Sweep {
    const arena = testArena();
    const units = weights.length;
    const size = scores.length / units;
    const count = (size * (size + 3)) / 2;
    return arena.acquire(() => {
      const [weightsPtr, scoresPtr, movedPtr] = [weights, scores, scores].map(
        (values) => arena.doubles(values),
      );
      const columnsPtr = arena.zeros(units * (count + 1));
      for (let i = 0; i < size; i++) {
        arena.write(movedPtr, moved(i));
        arena.wasm.setInformationColumns(
          units,
          weightsPtr,
          size,
          scoresPtr,
          i,
          movedPtr,
          step,
          columnsPtr,
        );
      }
      arena.write(columnsPtr + 8 * units * count, weights.map(Math.sqrt));
      return new Sweep(
        arena.wasm.createSweep(columnsPtr, units, count + 1, count),
        count + 1,
      );
    });
  }

  /** Each column's residual sum of squares after the steps so far. */
  remaining(): Float64Array {
    const arena = testArena();
    return arena.read(arena.wasm.sweepRemaining(this.ptr), this.size);
  }

  /**
   * Pivots on the columns from `start` to `end`, the largest first, until none
   * has a residual sum of squares above `floor`. Returns the number of steps.
   */
  absorb(
    start: number,
    end: number,
    floor: number,
    most = end - start,
  ): number {
    const taken = testArena().wasm.absorbColumns(
      this.ptr,
      start,
      end,
      floor,
      most,
    );
    this.steps += taken;
    return taken;
  }

  /** The columns of the factor that the last `count` steps gave. */
  lastLoadings(count: number): Float64Array[] {
    const arena = testArena();
    const { ptr, size, steps } = this;
    return Array.from({ length: count }, (_, i) =>
      arena.read(
        arena.wasm.sweepLoadings(ptr) + 8 * size * (steps - count + i),
        size,
      ),
    );
  }
}
