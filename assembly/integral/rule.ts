import { Vector } from "../math/vector";

/**
 * Nodes z and weights for an expectation under the standard normal
 * distribution.
 */
@final
export class Rule {
  /** Work space for one cluster's posterior weight on each node. */
  readonly posterior: Vector;

  constructor(
    /** Whether each cluster centres and scales the nodes on its own mode. */
    public readonly adaptive: bool,
    /**
     * Whether the integrand is a normal density, for which the rule is exact.
     */
    public readonly exact: bool,
    /** The number of nodes. It is even, except for Laplace's single node. */
    public readonly count: i32,
    /** For a product rule, the nodes of each axis, the first varying fastest; or else 0. */
    public readonly axisPoints: i32,
    /** The first coordinate of every node, then the second, and so on. */
    public readonly nodes: Vector,
    public readonly logWeights: Vector,
  ) {
    this.posterior = Vector.zeros(count);
  }

  @inline get isLaplace(): bool {
    return this.count === 1;
  }
}
