import type { Ptr } from "../exports.js";
import { type Influence, uploadInfluences } from "./cluster-scores.js";
import { testArena } from "./exports.js";
import type { ByPoint, Groups } from "./groups.js";

/** The number of null paths in one draw. */
export const PATHS_PER_DRAW = 16;

/** A cumulative sum over the rows at or below each of a set of points. */
export interface Process {
  /** The rows that enter the sum together, in one group for each point. */
  readonly steps: Groups;
  /**
   * Where the points do not lie on a line: each one's total is its own step, the
   * total of its parent (-1 for none), and the steps in its run of `additions`.
   */
  readonly tree?: {
    readonly parents: Int32Array;
    readonly starts: Int32Array;
    readonly additions: Int32Array;
  };
}

/** The derivative of the marginal means in one parameter, at each distinct row. */
export type MeanSlope =
  | { readonly column: Float64Array; readonly times: Float64Array }
  | { readonly moved: Float64Array; readonly step: number };

export interface PathProblem {
  readonly processes: readonly Process[];
  readonly clusters: Int32Array;
  readonly responses: Float64Array;
  readonly trials: Float64Array;
  /** The marginal mean of one trial. */
  readonly means: ByPoint;
  readonly slopes: readonly MeanSlope[];
  /** Each cluster's influence on the parameters of `slopes`. */
  readonly influence: Influence;
}

/**
 * Cumulative sums of the marginal residuals, divided by √clusters. It is valid
 * until the tests' scratch memory is next used.
 */
export class PathKernel {
  private readonly arena = testArena();
  private readonly processPtrs: Ptr[] = [];
  private readonly pathsPtr: Ptr;
  private readonly multipliersPtr: Ptr;
  /** The number of paths that were last computed side by side. */
  private width = 0;

  constructor(private readonly problem: PathProblem) {
    const { arena } = this;
    const multipliers = problem.influence.unitOf.length * PATHS_PER_DRAW;
    [this.pathsPtr, this.multipliersPtr] = arena.acquire(() => [
      this.upload(),
      arena.zeros(multipliers),
    ]);
  }

  /** Computes the observed paths, and returns Σ e² / clusters. */
  observe(): number {
    this.width = 2;
    return this.arena.wasm.observePaths(this.pathsPtr);
  }

  /** Computes null paths, from PATHS_PER_DRAW multipliers for each cluster in turn. */
  draw(multipliers: Float64Array): void {
    this.width = PATHS_PER_DRAW;
    this.arena.write(this.multipliersPtr, multipliers);
    this.arena.wasm.drawPaths(this.pathsPtr, this.multipliersPtr);
  }

  /** For each process, the largest absolute value of one of the last paths. */
  suprema(path = 0): number[] {
    const { arena } = this;
    return this.processPtrs.map(
      (ptr) => arena.view(arena.wasm.processSuprema(ptr), this.width)[path],
    );
  }

  /** For each process, the values of one of the last paths. */
  values(path = 0): Float64Array[] {
    const { arena, width } = this;
    return this.problem.processes.map(({ steps: { count } }, k) => {
      const totals = arena.view(
        arena.wasm.processTotals(this.processPtrs[k]),
        count * width,
      );
      return new Float64Array(count).map((_, i) => totals[i * width + path]);
    });
  }

  private upload(): Ptr {
    const { arena, processPtrs } = this;
    const { processes, clusters, responses, trials, means, slopes, influence } =
      this.problem;
    const integers = (values?: Int32Array): Ptr =>
      values ? arena.integers(values) : 0;
    for (const { steps, tree } of processes) {
      processPtrs.push(
        arena.wasm.createProcess(
          steps.count,
          integers(steps.codes),
          integers(tree?.parents),
          integers(tree?.starts),
          integers(tree?.additions),
          processPtrs.at(-1) ?? 0,
        ),
      );
    }
    const meansPtr = arena.doubles(means.values);
    return arena.wasm.createPaths(
      responses.length,
      integers(clusters),
      influence.unitOf.length,
      integers(means.points),
      means.values.length,
      arena.doubles(responses),
      arena.doubles(trials),
      meansPtr,
      slopes.length,
      this.uploadSlopes(meansPtr),
      uploadInfluences(arena, [influence]),
      processPtrs[processPtrs.length - 1],
    );
  }

  private uploadSlopes(meansPtr: Ptr): Ptr {
    const { arena } = this;
    const { slopes, means } = this.problem;
    const { length } = means.values;
    const slopesPtr = arena.columns(
      slopes.map((slope) => ("column" in slope ? slope.column : slope.moved)),
    );
    const timesPtr = arena.zeros(length);
    slopes.forEach((slope, i) => {
      const ptr = slopesPtr + 8 * i * length;
      if ("column" in slope) {
        arena.write(timesPtr, slope.times);
        arena.wasm.multiplyColumn(ptr, timesPtr, length);
      } else arena.wasm.differenceColumn(ptr, meansPtr, 1 / slope.step, length);
    });
    return slopesPtr;
  }
}
