import { Vector } from "../math/vector";

/** Nodes z and weights for an expectation under the standard normal law. */
@final
export class Rule {
  /** Work space: one cluster's weight on each node. */
  readonly posterior: Vector;

  constructor(
    /** Whether each cluster centres and scales the nodes on its own mode. */
    public readonly adaptive: bool,
    /** Whether the integrand is normal, and the rule exact on it. */
    public readonly exact: bool,
    /** Even, except for Laplace's single node. */
    public readonly count: i32,
    /** By dimension, then by node. */
    public readonly nodes: Vector,
    public readonly logWeights: Vector,
  ) {
    this.posterior = Vector.zeros(count);
  }

  @inline get isLaplace(): bool {
    return this.count === 1;
  }
}
