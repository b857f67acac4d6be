import type { Matrix } from "../../numeric/matrix.js";

/**
 * Every law is a finite mixture of these: b = factor × u + shift, where u has
 * the standard normal density, times P(u)² if there is a tilt.
 */
export interface Component {
  readonly logWeight: number;
  readonly factor: Matrix;
  readonly shift: readonly number[];
  /** The coefficient in P of each product uᵢuⱼ, i ≥ j, u ending with a 1. */
  readonly tilt?: readonly number[];
}

/** A mean-zero law of the random effects, given Λ and its own shape parameters. */
export interface EffectDistribution {
  readonly kind: "normal" | "mixture" | "snp" | "t";
  readonly names: readonly string[];
  /** `toUser` turns internal effects into the user's units. */
  natural(shape: readonly number[], toUser: Matrix): number[];
  components(shape: readonly number[], factor: Matrix): Component[];
  /** Where to start, given the fit of a normal law. */
  starts(normal: NormalFit): DistributionStart[];
  /** The standard one of the shapes that give this law, unless `shape` is that. */
  canonical?(shape: readonly number[]): number[] | undefined;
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
