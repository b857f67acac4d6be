// The likelihood of a linear mixed model.
import { Design } from "../densities/design";
import { LinearScores } from "../linear/cluster-scores";
import { Compression } from "../linear/compression";
import { AverageInformation } from "../linear/information";
import { LinearLikelihood } from "../linear/likelihood";
import { Transform } from "../linear/transform";
import { Whitening } from "../linear/whitening";
import { Vector } from "../math/vector";
import { SparseFactor } from "../sparse/factor";
import { Loadings } from "../sparse/loadings";

export function createCompression(design: Design, cellCount: i32): Transform {
  return new Compression(design, cellCount);
}

export function createWhitening(
  design: Design,
  correlation: i32,
  scaled: bool,
): Transform {
  return new Whitening(design, correlation, scaled);
}

export function createLinear(
  design: Design,
  transform: Transform,
  cells: Loadings,
  factor: SparseFactor,
): LinearLikelihood {
  return new LinearLikelihood(design, transform, cells, factor);
}

export function setLinearResponses(
  linear: LinearLikelihood,
  responses: Vector,
): void {
  linear.transform.setResponses(responses);
}

/** Returns the log-likelihood, and sets `estimates` to σ² followed by β. */
export function evaluateLinear(
  linear: LinearLikelihood,
  parameters: Vector,
  variance: f64,
  restricted: bool,
  estimates: Vector,
): f64 {
  const value = linear.evaluate(parameters, variance, restricted);
  estimates[0] = linear.variance;
  estimates.from(1).copy(linear.coefficients, linear.design.fixedCount);
  return value;
}

export function differentiateLinear(
  linear: LinearLikelihood,
  parameters: Vector,
  gradient: Vector,
): void {
  linear.differentiate(parameters, gradient);
}

/** Sets `out` to X'V⁻¹X, for σ² = 1. */
export function getFixedInformation(
  linear: LinearLikelihood,
  out: Vector,
): void {
  linear.restriction.getInformation(out);
}

/** The mode of u at any β. */
export function linearModes(linear: LinearLikelihood, beta: Vector): Vector {
  linear.coefficients.copy(beta, linear.design.fixedCount);
  linear.setModes();
  return linear.modes;
}

export function createAverageInformation(
  linear: LinearLikelihood,
): AverageInformation {
  return new AverageInformation(linear);
}

export function getAverageInformation(
  average: AverageInformation,
  information: Vector,
  cross: Vector,
): void {
  average.get(information, cross);
}

/** The likelihood must have one factor, and compressed rows. */
export function createLinearScores(linear: LinearLikelihood): LinearScores {
  return new LinearScores(linear, changetype<Compression>(linear.transform));
}

export function getScoreProducts(scores: LinearScores, out: Vector): void {
  scores.getProducts(out);
}
