import { Vector } from "../math/vector";

/** Nodes z and weights for an expectation under the standard normal law. */
@final
export class Rule {
  /** Work space: one cluster's weight on each node. */
  readonly posterior: Vector;

  constructor(
    /** Whether each cluster centres and scales the nodes on its own mode. */
    public readonly adaptive: bool,
    /** Whether the integrand is normal, so that the weights are the posterior's. */
    public readonly exact: bool,
    /** Even, except for Laplace's single node. */
    public readonly count: i32,
    /** By dimension, then by node. */
    public readonly nodes: Vector,
    public readonly logWeights: Vector,
  ) {
    const posterior = Vector.zeros(count);
    for (let k = 0; exact && k < count; k++) {
      posterior[k] = Math.exp(logWeights[k]);
    }
    this.posterior = posterior;
  }

  /** Whether the result depends on how the nodes follow the parameters. */
  @inline get drifts(): bool {
    return this.adaptive && !this.exact;
  }

  @inline get isLaplace(): bool {
    return this.count === 1;
  }
}
