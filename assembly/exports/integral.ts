// The exports for integrals over the random effects of independent clusters.
// `Integrator.pass` and `Ratios.sum` document the arguments.
import { CoarsenedLogit } from "../densities/coarsened-logit";
import { Density } from "../densities/density";
import { Sample } from "../densities/design";
import { Glm } from "../densities/glm";
import { Logit } from "../families/binomial";
import { Effects } from "../integral/effects";
import { Integrator } from "../integral/integrator";
import { RatioColumns } from "../integral/ratio-columns";
import { Ratios } from "../integral/ratios";
import { Rule } from "../integral/rule";
import { LogisticIntercept } from "../logistic/density";
import { InterceptIntegrator } from "../logistic/integrator";
import { TwoEffectIntegrator } from "../logistic/two-effects";
import { Indices, Vector } from "../math/vector";

export function createRule(
  adaptive: bool,
  exact: bool,
  count: i32,
  axisPoints: i32,
  nodes: Vector,
  logWeights: Vector,
): Rule {
  return new Rule(adaptive, exact, count, axisPoints, nodes, logWeights);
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
  if (density.dimension === 2 && isLogistic(density) && !tilted) {
    return new TwoEffectIntegrator(density, sample, effects);
  }
  return new Integrator(density, sample, effects, tilted);
}

function isLogistic(density: Density): bool {
  if (density instanceof CoarsenedLogit) return true;
  return density instanceof Glm && (density as Glm).family instanceof Logit;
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

export function createRatioColumns(
  values: Vector,
  units: i32,
  shares: Vector,
  width: i32,
): RatioColumns {
  return new RatioColumns(values, units, shares, width);
}

export function sumRatios(
  density: Density,
  sample: Sample,
  quadratic: bool,
  theta: Vector,
  scales: Vector,
  nodes: Vector,
  count: i32,
  marginalLogs: Vector,
  sums: Vector,
  columns: RatioColumns | null,
  marginalScores: Vector,
  size: i32,
  slopes: Vector,
): void {
  new Ratios(density, sample, quadratic).sum(
    theta,
    scales,
    nodes,
    count,
    marginalLogs,
    sums,
    columns,
    marginalScores,
    size,
    slopes,
  );
}
