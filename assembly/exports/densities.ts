// Designs, samples and the densities of GLMs.
import { CoarsenedGlm } from "../densities/coarsened";
import { CoarsenedLogit } from "../densities/coarsened-logit";
import { Density } from "../densities/density";
import { Design, Sample } from "../densities/design";
import { Glm } from "../densities/glm";
import { createFamily } from "../families";
import { Logit } from "../families/binomial";
import { LogisticIntercept } from "../logistic/density";
import { BLOCK } from "../math/block";
import { Indices, Vector } from "../math/vector";

export function createDesign(
  rows: i32,
  largestCluster: i32,
  starts: Indices,
  predictors: i32,
  offsets: Vector,
  fixedCount: i32,
  fixed: Vector,
  fixedPredictors: Indices,
  effectCount: i32,
  effects: Vector,
  effectPredictors: Indices,
  extras: Vector,
  subgroups: Vector,
): Design {
  return new Design(
    rows,
    largestCluster,
    starts,
    predictors,
    offsets,
    fixedCount,
    fixed,
    fixedPredictors,
    effectCount,
    effects,
    effectPredictors,
    extras,
    subgroups,
  );
}

export function createSample(
  count: i32,
  clusters: Indices,
  starts: Indices,
  responses: Vector,
  weights: Vector,
): Sample {
  return new Sample(count, clusters, starts, responses, weights);
}

export function createGlm(design: Design, family: i32): Density {
  const capacity = max(design.largestCluster, BLOCK);
  return new Glm(design, createFamily(family, capacity));
}

export function createLogisticIntercept(design: Design): Density {
  return new LogisticIntercept(design);
}

export function createCoarsenedGlm(
  design: Design,
  family: i32,
  totals: bool,
  mostSubgroups: i32,
): Density {
  const rows = createFamily(family, BLOCK);
  if (rows instanceof Logit && CoarsenedLogit.suits(design)) {
    return new CoarsenedLogit(design, mostSubgroups);
  }
  return new CoarsenedGlm(design, rows, totals, mostSubgroups);
}
