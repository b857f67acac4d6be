import type { Ptr } from "../exports.js";
import { testArena } from "./exports.js";
import type { Groups } from "./groups.js";
import {
  type OffsetPointers,
  type OffsetProblem,
  uploadOffsets,
} from "./offsets.js";

export interface AddedColumnsProblem extends OffsetProblem {
  /** The columns of X. */
  readonly fixed: readonly Float64Array[];
}

/** The scores of added columns, adjusted for the estimation of β. */
export interface AddedScores {
  /**
   * A row for each degree of freedom: an uncorrelated score with variance 1, and
   * then its information with each direction of the variance parameters.
   */
  readonly whitened: number[][];
  /** Each added column's score divided by its SD, or NaN if the SD is 0. */
  readonly standardised: Float64Array;
}

interface Pointers extends OffsetPointers {
  readonly addedPtr: Ptr;
  readonly xPtr: Ptr;
  readonly codesPtr: Ptr;
  /** Room for F'K and A⁻¹F'K with up to `capacity` groups. */
  capacity: number;
  projectedPtr: Ptr;
  solvedPtr: Ptr;
}

/** Score tests of columns added to the fixed part of one fit. */
export class AddedColumnsKernel {
  private readonly arena = testArena("partitions");
  private readonly upload = this.arena.resident(() => this.allocate());

  constructor(private readonly problem: AddedColumnsProblem) {}

  /** (I - H) x, the residual of generalised least squares on X. */
  residualise(x: Float64Array): Float64Array {
    const { addedPtr, xPtr } = this.upload();
    this.arena.write(xPtr, x);
    this.arena.wasm.residualiseColumn(addedPtr, xPtr);
    return this.arena.read(xPtr, x.length);
  }

  /**
   * Adds a column for each group, which is x in its rows and 0 elsewhere. Returns
   * undefined if their information is not finite.
   */
  add(x: Float64Array, groups?: Groups): AddedScores | undefined {
    const { arena } = this;
    const pointers = this.upload();
    const count = groups?.count ?? 1;
    const width = 1 + this.problem.steps.length;
    if (groups) arena.writeIntegers(pointers.codesPtr, groups.codes);
    this.project(pointers, x, count);
    const { addedPtr, xPtr, codesPtr, projectedPtr, solvedPtr } = pointers;
    const whitenedPtr = arena.zeros(count * width);
    const standardisedPtr = arena.zeros(count);
    const rank = arena.wasm.testAddedColumns(
      addedPtr,
      xPtr,
      codesPtr,
      count,
      projectedPtr,
      solvedPtr,
      whitenedPtr,
      standardisedPtr,
    );
    if (rank < 0) return undefined;
    return {
      whitened: arena.matrix(whitenedPtr, rank, width),
      standardised: arena.read(standardisedPtr, count),
    };
  }

  /** Uploads x, and computes F'K and A⁻¹F'K. */
  private project(pointers: Pointers, x: Float64Array, count: number): void {
    const { arena } = this;
    const { source } = this.problem;
    const { informationPtr, xPtr, codesPtr } = pointers;
    const length = pointers.size * count;
    if (count > pointers.capacity) {
      pointers.capacity = count;
      pointers.projectedPtr = arena.zeros(length);
      pointers.solvedPtr =
        source.kind === "laplace" ? arena.zeros(length) : pointers.projectedPtr;
    }
    arena.write(xPtr, x);
    arena.wasm.projectColumns(
      informationPtr,
      xPtr,
      codesPtr,
      count,
      pointers.projectedPtr,
    );
    if (source.kind !== "laplace") return;
    const solved = source.solve(
      arena.view(pointers.projectedPtr, length),
      count,
    );
    arena.write(pointers.solvedPtr, solved);
  }

  private allocate(): Pointers {
    const { arena, problem } = this;
    const { fixed, clusters, steps } = problem;
    const rows = clusters.codes.length;
    const clustersPtr = arena.integers(clusters.codes);
    const offsets = uploadOffsets(arena, problem, clustersPtr);
    const pointers = {
      addedPtr: arena.wasm.createAddedColumns(
        offsets.informationPtr,
        arena.zeros(rows * fixed.length),
        fixed.length,
        offsets.targetsPtr,
        1 + steps.length,
        clustersPtr,
        clusters.count,
      ),
      xPtr: arena.zeros(rows),
      codesPtr: arena.zeros(Math.ceil(rows / 2)),
      capacity: 0,
      projectedPtr: 0,
      solvedPtr: 0,
      ...offsets,
    };
    for (const column of fixed) {
      this.project(pointers, column, 1);
      arena.wasm.adjustForColumn(
        pointers.addedPtr,
        pointers.xPtr,
        pointers.solvedPtr,
      );
    }
    return pointers;
  }
}
