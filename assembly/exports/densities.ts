// Designs, samples and the densities of GLMs.
import { CoarsenedGlm } from "../densities/coarsened";
import { CoarsenedLogit } from "../densities/coarsened-logit";
import { Density } from "../densities/density";
import { Design, Sample } from "../densities/design";
import { Glm } from "../densities/glm";
import {
  PoissonIntercept,
  PoissonInterceptTotals,
} from "../densities/poisson-intercept";
import { createFamily } from "../families";
import { Auxiliary, Thresholds } from "../families/auxiliary";
import { Logit } from "../families/binomial";
import { Poisson } from "../families/counts";
import { Family } from "../families/family";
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
  auxiliary: Auxiliary,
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
    auxiliary,
  );
}

export function createAuxiliary(
  rows: i32,
  predictorCount: i32,
  offsets: Vector,
  parameterCount: i32,
  columns: Vector,
  predictorOf: Indices,
): Auxiliary {
  return new Auxiliary(
    rows,
    predictorCount,
    offsets,
    parameterCount,
    columns,
    predictorOf,
  );
}

export function createThresholds(
  rows: i32,
  categoryCount: i32,
  scores: Vector,
): Auxiliary {
  return new Thresholds(rows, categoryCount, scores);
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

/** A family with room for a block of nodes, and for the rows of any one cluster. */
export function createFamilyFor(design: Design, code: i32, zeros: i32): Family {
  return createFamily(code, zeros, max(design.largestCluster, BLOCK));
}

export function createGlm(design: Design, family: Family): Density {
  if (family instanceof Poisson && PoissonIntercept.suits(design)) {
    return new PoissonIntercept(design, family);
  }
  return new Glm(design, family);
}

export function createLogisticIntercept(design: Design): Density {
  return new LogisticIntercept(design);
}

export function createCoarsenedGlm(
  design: Design,
  family: Family,
  totals: bool,
  mostSubgroups: i32,
): Density {
  if (family instanceof Logit && CoarsenedLogit.suits(design)) {
    return new CoarsenedLogit(design, mostSubgroups);
  }
  if (totals && family instanceof Poisson && PoissonIntercept.suits(design)) {
    return new PoissonInterceptTotals(design, family);
  }
  return new CoarsenedGlm(design, family, totals, mostSubgroups);
}
