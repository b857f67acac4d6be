import { Arena, sharedArena } from "./arena.js";
import type { Ptr } from "./exports.js";
import {
  Posterior,
  type PosteriorParameters,
  type PosteriorProblem,
} from "./posterior.js";
import type { Grouping, ResidualSource, Score, Target } from "./scores.js";

export interface ScoreProblem extends PosteriorProblem {
  readonly scores: readonly Score[];
  /** Whether scores whose SD costs a solve are divided by it. */
  readonly studentised: boolean;
  /** The rows level by level, and where each level starts among them. */
  sort(factor: Grouping): { rows: Int32Array; starts: Int32Array };
}

let ownArena: Arena | undefined;

/** With more rows, memory matters more than the time of an upload. */
const MOST_ROWS_IN_OWN_ARENA = 250_000;

/** Refits take turns with this kernel, so it has an arena that they leave alone. */
function scoreArena(rows: number): Arena {
  if (rows > MOST_ROWS_IN_OWN_ARENA) return sharedArena();
  return (ownArena ??= new Arena());
}

interface Uploaded {
  readonly posterior: Posterior;
  readonly computations: readonly (() => number)[];
}

/** Computes a list of scores, for any parameters and responses. */
export class ScoreKernel {
  private readonly arena: Arena;
  private readonly upload: () => Uploaded;

  constructor(private readonly problem: ScoreProblem) {
    this.arena = scoreArena(problem.design.starts[1]);
    this.upload = this.arena.resident(() => this.allocate());
  }

  /** The scores, or NaNs if the random effects have no mode. */
  compute(parameters: PosteriorParameters, response: Float64Array): number[] {
    const { posterior, computations } = this.upload();
    const found = posterior.update(parameters, response);
    return computations.map((compute) => (found ? compute() : NaN));
  }

  /** After `compute`, the scores for β and φ. */
  gradient(): Float64Array {
    return this.upload().posterior.gradient();
  }

  /** After `compute`, the residuals of which one of the scores is the maximum. */
  studentisedResiduals(of: ResidualSource): Float64Array {
    const { arena } = this;
    const { posterior } = this.upload();
    const count =
      of === "rows"
        ? posterior.rowCount
        : this.problem.factors[of.effect].levels.length;
    const outPtr = arena.zeros(count);
    arena.wasm.getStudentised(posterior.residuals(of), outPtr);
    return arena.read(outPtr, count);
  }

  private allocate(): Uploaded {
    const { arena, problem } = this;
    const withRowResiduals = problem.scores.some(
      (score) => "of" in score && score.of === "rows" && !("column" in score),
    );
    const posterior = new Posterior(arena, problem, withRowResiduals);
    const computations = problem.scores.map(uploader(posterior, problem));
    return { posterior, computations };
  }
}

/** Returns a function that uploads what a score needs, and returns its computation. */
function uploader(
  posterior: Posterior,
  { studentised, sort }: ScoreProblem,
): (score: Score) => () => number {
  const { arena, ptr } = posterior;
  const { wasm } = arena;
  const workPtr = arena.zeros(posterior.rowCount);
  const indexOf = (target: Target): number => (target === "mean" ? -1 : target);
  const components = new Map<Grouping, Ptr>();
  const componentFor = (factor: Grouping): Ptr => {
    const known = components.get(factor);
    if (known) return known;
    const { rows, starts } = sort(factor);
    const [rowsPtr, startsPtr] = [arena.integers(rows), arena.integers(starts)];
    const made = wasm.createComponentScore(
      ptr,
      factor.levels.length,
      rowsPtr,
      startsPtr,
    );
    components.set(factor, made);
    return made;
  };

  return (score) => {
    const columnPtr =
      "column" in score && score.column !== "fitted"
        ? arena.doubles(score.column())
        : 0;
    switch (score.kind) {
      case "coefficient": {
        const { target, between: effect } = score;
        const levelsPtr =
          effect === undefined ? 0 : posterior.residuals({ effect });
        return () =>
          wasm.coefficientScore(ptr, columnPtr, indexOf(target), studentised) /
          (levelsPtr ? wasm.residualScale(levelsPtr) : 1);
      }
      case "link":
        return () => wasm.linkScore(ptr, studentised, workPtr);
      case "variance-component": {
        const componentPtr = componentFor(score.by);
        const target = indexOf(score.target);
        return () =>
          wasm.componentScore(componentPtr, columnPtr, target, studentised);
      }
      case "dispersion":
        return () => wasm.dispersionScore(ptr, workPtr);
      case "zeros": {
        const zerosPtr = wasm.createZeroScore(ptr, posterior.newFamily());
        return () => wasm.zeroScore(zerosPtr);
      }
      case "serial": {
        const previousPtr = arena.integers(score.previous);
        return () => wasm.serialScore(ptr, previousPtr, workPtr);
      }
      case "variance-trend": {
        if (score.of === "rows") {
          return () => wasm.dispersionTrend(ptr, columnPtr);
        }
        const levelsPtr = posterior.residuals(score.of);
        return () => wasm.varianceTrend(levelsPtr, columnPtr);
      }
      case "covariance": {
        const [firstPtr, secondPtr] = score.effects.map((effect) =>
          posterior.residuals({ effect }),
        );
        return () => wasm.covarianceScore(firstPtr, secondPtr);
      }
      default: {
        const residualsPtr = posterior.residuals(score.of);
        const compute = wasm[RESIDUAL_SCORES[score.kind]];
        return () => compute(residualsPtr);
      }
    }
  };
}

const RESIDUAL_SCORES = {
  skewness: "skewnessScore",
  kurtosis: "kurtosisScore",
  maximum: "largestResidual",
} as const;
