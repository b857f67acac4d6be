// The exports for integrals over the random effects of independent clusters.
// `Integrator.pass` and `Ratios.sum` document the arguments.
import { Density } from "../densities/density";
import { Sample } from "../densities/design";
import { Effects } from "../integral/effects";
import { Integrator } from "../integral/integrator";
import { Ratios } from "../integral/ratios";
import { Rule } from "../integral/rule";
import { LogisticIntercept } from "../logistic/density";
import { InterceptIntegrator } from "../logistic/integrator";
import { Indices, Vector } from "../math/vector";

export function createRule(
  adaptive: bool,
  exact: bool,
  count: i32,
  nodes: Vector,
  logWeights: Vector,
): Rule {
  return new Rule(adaptive, exact, count, nodes, logWeights);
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
