// The module's exports. bindings/exports.ts states their types for TypeScript.
import { CoarsenedGlm } from "./densities/coarsened";
import { CoarsenedLogit } from "./densities/coarsened-logit";
import { Density } from "./densities/density";
import { Design, Sample } from "./densities/design";
import { Glm } from "./densities/glm";
import { Logit } from "./families/binomial";
import { createFamily } from "./families/index";
import { Effects } from "./integral/effects";
import { Integrator } from "./integral/integrator";
import { Ratios } from "./integral/ratios";
import { Rule } from "./integral/rule";
import { LogisticIntercept } from "./logistic/density";
import { InterceptIntegrator } from "./logistic/integrator";
import { BLOCK } from "./math/block";
import { Indices, Vector } from "./math/vector";
import { AverageErrors } from "./nonlinear/averages";
import { CorrelatedAverageErrors } from "./nonlinear/correlated-averages";
import { NonlinearDensity } from "./nonlinear/density";
import { Errors, ObservedErrors } from "./nonlinear/errors";
import { MaximumErrors } from "./nonlinear/maxima";
import { Program } from "./nonlinear/program";
import { SparseFactor } from "./sparse/factor";
import { SparseLaplace } from "./sparse/laplace";
import { Loadings } from "./sparse/loadings";
import { Restriction } from "./sparse/restriction";

export { patternProbabilities } from "./integral/patterns";
export { allocate } from "./math/vector";
export { averageMeans } from "./nonlinear/means";

/** Releases everything ever allocated. */
export function reset(): void {
  heap.reset();
}

export function createDesign(
  rows: i32,
  largestCluster: i32,
  starts: Indices,
  predictors: i32,
  offsets: Vector,
  fixedCount: i32,
  fixed: Vector,
  fixedFeeds: Indices,
  effectCount: i32,
  effects: Vector,
  effectFeeds: Indices,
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
    fixedFeeds,
    effectCount,
    effects,
    effectFeeds,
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
  if (rows instanceof Logit && CoarsenedLogit.suits(design))
    return new CoarsenedLogit(design, mostSubgroups);
  return new CoarsenedGlm(design, rows, totals, mostSubgroups);
}

export function createProgram(
  parameters: i32,
  covariates: i32,
  length: i32,
  code: Indices,
): Program {
  return new Program(parameters, covariates, length, code);
}

export function createObservedErrors(rows: i32): Errors {
  return new ObservedErrors(rows);
}

export function createAverageErrors(
  rows: i32,
  mostSubgroups: i32,
  correlated: bool,
): Errors {
  if (correlated) return new CorrelatedAverageErrors(rows, mostSubgroups);
  return new AverageErrors(rows, mostSubgroups);
}

export function createMaximumErrors(rows: i32, mostSubgroups: i32): Errors {
  return new MaximumErrors(rows, mostSubgroups);
}

export function createNonlinearDensity(
  design: Design,
  program: Program,
  errors: Errors,
  powered: bool,
  centre: f64,
  correlated: bool,
): Density {
  return new NonlinearDensity(
    design,
    program,
    errors,
    powered,
    centre,
    correlated,
  );
}

export function createRule(
  adaptive: bool,
  count: i32,
  nodes: Vector,
  logWeights: Vector,
): Rule {
  return new Rule(adaptive, count, nodes, logWeights);
}

export function createIntegrator(
  density: Density,
  sample: Sample,
  entryCount: i32,
  entryRows: Indices,
  entryColumns: Indices,
  tilted: bool,
): Integrator {
  const effects = new Effects(
    density.dimension,
    entryCount,
    entryRows,
    entryColumns,
  );
  if (density instanceof LogisticIntercept && !tilted) {
    const logistic = density as LogisticIntercept;
    return new InterceptIntegrator(logistic, sample, effects);
  }
  return new Integrator(density, sample, effects, tilted);
}

export function integrate(
  integrator: Integrator,
  rule: Rule,
  parameters: Vector,
  scales: Vector,
  modes: Vector,
  logs: Vector,
  scores: Vector,
  hessian: Vector,
  moments: Vector,
  byRow: Vector,
): f64 {
  return integrator.pass(
    rule,
    parameters,
    scales,
    modes,
    logs,
    scores,
    hessian,
    moments,
    byRow,
  );
}

export function sumRatios(
  density: Density,
  sample: Sample,
  theta: Vector,
  scales: Vector,
  nodes: Vector,
  count: i32,
  marginalLogs: Vector,
  sums: Vector,
  matrix: Vector,
  marginalScores: Vector,
  size: i32,
  slopes: Vector,
): void {
  new Ratios(density, sample).sum(
    theta,
    scales,
    nodes,
    count,
    marginalLogs,
    sums,
    matrix,
    marginalScores,
    size,
    slopes,
  );
}

export function createLoadings(
  rows: i32,
  width: i32,
  values: Vector,
  columns: Indices,
  places: Indices,
): Loadings {
  return new Loadings(rows, width, values, columns, places);
}

export function createSparseFactor(
  size: i32,
  starts: Indices,
  rows: Indices,
): SparseFactor {
  return new SparseFactor(size, starts, rows);
}

export function createSparseLaplace(
  family: i32,
  loadings: Loadings,
  factor: SparseFactor,
  responses: Vector,
  trials: Vector,
  quadratic: bool,
): SparseLaplace {
  return new SparseLaplace(
    createFamily(family, loadings.rows),
    loadings,
    factor,
    responses,
    trials,
    quadratic,
  );
}

export function evaluateLaplace(
  laplace: SparseLaplace,
  fixed: Vector,
  omega: f64,
  modes: Vector,
): f64 {
  return laplace.evaluate(fixed, omega, modes);
}

export function differentiateLaplace(
  laplace: SparseLaplace,
  modes: Vector,
  restriction: Restriction | null,
  byRow: Vector,
  byLoading: Vector,
): f64 {
  return laplace.differentiate(modes, restriction, byRow, byLoading);
}

/** ℓ'' of each row at the last mode. */
export function rowCurvatures(laplace: SparseLaplace): Vector {
  return laplace.family.second;
}

/** A⁻¹ on the factor's pattern, after `differentiateLaplace`. */
export function factorEntries(laplace: SparseLaplace): Vector {
  return laplace.factor.entries;
}

export function selectedInverse(laplace: SparseLaplace): Vector {
  return laplace.factor.inverse;
}

export function createRestriction(
  laplace: SparseLaplace,
  columns: Vector,
  count: i32,
): Restriction {
  return new Restriction(laplace, columns, count);
}

export function evaluateRestriction(
  restriction: Restriction,
  information: Vector,
): f64 {
  return restriction.evaluate(information);
}
