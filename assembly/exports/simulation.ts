// Random numbers, and the simulation of responses.
import { createFamily } from "../families/index";
import { Indices, Vector } from "../math/vector";
import { Program } from "../nonlinear/program";
import { ConditionalMeans } from "../simulation/means";
import { ResponseSampler } from "../simulation/responses";
import { RowParameters } from "../simulation/row";

export { drawGamma, drawNormal, drawNormals } from "../simulation/continuous";
export { drawBinomial, drawPoisson } from "../simulation/counts";
export { drawUniform, randomState } from "../simulation/uniform";

export function portableExp(x: f64): f64 {
  return Math.exp(x);
}

export function portableLog(x: f64): f64 {
  return Math.log(x);
}

export function createConditionalMeans(
  program: Program,
  rows: i32,
  inputs: Vector,
  effectCount: i32,
  z: Vector,
  effectPredictors: Indices,
  places: Indices,
): ConditionalMeans {
  return new ConditionalMeans(
    program,
    rows,
    inputs,
    effectCount,
    z,
    effectPredictors,
    places,
  );
}

export function conditionalMeansAt(
  means: ConditionalMeans,
  effects: Vector,
  out: Vector,
): f64 {
  return means.at(effects, out);
}

export function createResponseSampler(
  code: i32,
  zeros: i32,
  rows: i32,
  trials: Vector,
  precisions: Vector,
  zeroChances: Vector,
  power: f64,
  df: f64,
  scores: Vector,
  thresholds: Vector,
  thresholdCount: i32,
): ResponseSampler {
  const parameters = new RowParameters();
  parameters.df = df;
  parameters.scores = scores;
  parameters.thresholds = thresholds;
  parameters.thresholdCount = thresholdCount;
  const family = createFamily(code, zeros, 2);
  return new ResponseSampler(
    family,
    rows,
    parameters,
    trials,
    precisions,
    zeroChances,
    power,
  );
}

export function correlateErrors(
  sampler: ResponseSampler,
  order: Indices,
  previous: Indices,
  correlations: Vector,
): void {
  sampler.order = order;
  sampler.previous = previous;
  sampler.correlations = correlations;
}

export function drawResponses(
  sampler: ResponseSampler,
  mus: Vector,
  out: Vector,
): i32 {
  return sampler.draw(mus, out);
}
