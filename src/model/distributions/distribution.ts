import type { Matrix } from "../../numeric/matrix.js";

/**
 * Every random-effects distribution is a finite mixture of components. In each,
 * b = factor × u + shift, where u has the standard normal density φ(u). A
 * component with a tilt, which is a polynomial P, has the density P(u)² φ(u)
 * instead.
 */
export interface Component {
  readonly logWeight: number;
  readonly factor: Matrix;
  readonly shift: readonly number[];
  /**
   * The coefficient in P of each product uᵢuⱼ, i ≥ j, where u is extended by a
   * final 1.
   */
  readonly tilt?: readonly number[];
}

/**
 * A distribution of the random effects with mean 0, determined by Λ and its own
 * shape parameters.
 */
export interface EffectDistribution {
  readonly kind: "normal" | "mixture" | "snp" | "t";
  readonly names: readonly string[];
  /**
   * The shape parameters as they are reported. `toUser` converts internal
   * effects to the user's units.
   */
  natural(shape: readonly number[], toUser: Matrix): number[];
  components(shape: readonly number[], factor: Matrix): Component[];
  /** Starting values, given the fit with normal random effects. */
  starts(normal: NormalFit): DistributionStart[];
  /**
   * Several shapes can give the same distribution. Returns the canonical one,
   * or undefined if `shape` already is.
   */
  canonical?(shape: readonly number[]): number[] | undefined;
  /** An approximation with the same parameters and fewer components. */
  readonly coarse?: EffectDistribution;
}

export interface NormalFit {
  readonly factor: Matrix;
  /** The predicted effects of each distinct cluster. */
  readonly predictions: Matrix;
}

export interface DistributionStart {
  readonly shape: number[];
  /** Multiplies the normal fit's Λ. */
  readonly shrinkage: number;
}
