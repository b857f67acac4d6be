import { NodeMatrix } from "../math/block";
import { ABSENT, Vector } from "../math/vector";
import { Design, Sample } from "./design";

/**
 * The conditional log density ℓ(b; θ) = log f(y | b) of one cluster.
 *
 * θ is β followed by the auxiliary coefficients φ. A "full gradient" has an
 * entry for each element of θ and then one for each element of b.
 */
export abstract class Density {
  /** The length of θ. */
  readonly parameterCount: i32;
  /** The length of b. */
  readonly dimension: i32;
  /** The input of `evaluate` and `differentiate`: b at each node. */
  readonly nodes: NodeMatrix;
  /** The output of `differentiate`: the full gradient at each node. */
  readonly scores: NodeMatrix;
  /** The output of `expand`: ∇ℓ and ∇²ℓ in b. */
  readonly gradient: Vector;
  readonly curvature: Vector;
  /** Whether ℓ can have several modes in b. */
  multimodal: bool = false;
  /**
   * Whether ℓ has a concave approximation, whose mode is a good start for its own.
   * The density evaluates that instead while `approximating` is set.
   */
  hasApproximation: bool = false;
  approximating: bool = false;
  /** Whether `expandRoughly` differs from `expand`. */
  hasRoughExpansion: bool = false;

  /** The fixed part of each linear predictor, for every row of the design. */
  readonly predictors: Vector;
  // The selected cluster.
  firstRow: i32 = 0;
  rows: i32 = 0;
  responses: Vector = ABSENT;

  constructor(public readonly design: Design) {
    const dimension = design.effectCount;
    const parameterCount = design.parameterCount;
    this.parameterCount = parameterCount;
    this.dimension = dimension;
    this.nodes = NodeMatrix.zeros(dimension);
    this.scores = NodeMatrix.zeros(parameterCount + dimension);
    this.gradient = Vector.zeros(dimension);
    this.curvature = Vector.zeros(dimension * dimension);
    this.predictors = Vector.zeros(design.predictors * design.rows);
  }

  /** Starts a pass over the clusters. */
  setParameters(theta: Vector): void {
    this.design.setParameters(theta, this.predictors);
  }

  select(sample: Sample, unit: i32): void {
    const cluster = sample.clusters[unit];
    this.firstRow = this.design.starts[cluster];
    this.rows = this.design.starts[cluster + 1] - this.firstRow;
    this.responses = sample.responses.from(sample.starts[unit]);
    this.design.auxiliary.select(this.firstRow, this.rows, this.responses);
  }

  /** Adds one row's derivative in an auxiliary predictor to `scores`, at each node. */
  @inline protected addAuxiliaryScores(
    predictor: i32,
    row: i32,
    factor: f64,
    byNode: Vector,
    count: i32,
  ): void {
    const scores = changetype<NodeMatrix>(this.scores[this.design.fixedCount]);
    this.design.auxiliary.addScores(
      predictor,
      row,
      factor,
      byNode,
      scores,
      count,
    );
  }

  /** ℓ at an even number of nodes. */
  abstract evaluate(count: i32, logs: Vector): void;
  abstract differentiate(count: i32): void;

  // An adaptive rule also needs ℓ and three derivatives at a single point.

  abstract valueAt(b: Vector): f64;
  abstract expand(b: Vector): void;
  /** Like `expand`, with a curvature that is good only for a Newton step. */
  expandRoughly(b: Vector): void {
    this.expand(b);
  }
  /** ℓ at the point last expanded. */
  abstract expandedValue(): f64;
  /** Adds the full gradient of tr(M ∇²ℓ) there. */
  abstract addCurvatureGradient(matrix: Vector, out: Vector): void;
  /** Adds that of c ℓ + v'∇ℓ. Call it after `addCurvatureGradient`. */
  abstract addSlopeGradient(c: f64, v: Vector, out: Vector): void;
}
