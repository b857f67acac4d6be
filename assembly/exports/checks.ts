// The scores of the checks.
import { ComponentScore } from "../checks/components";
import { FamilyRows } from "../checks/family-rows";
import { NormalRows } from "../checks/normal-rows";
import { Posterior } from "../checks/posterior";
import { Residuals } from "../checks/residuals";
import { ZeroScore } from "../checks/response-scores";
import { Rows } from "../checks/rows";
import { Design } from "../densities/design";
import { Family } from "../families/family";
import { Indices, Vector } from "../math/vector";
import { Program } from "../nonlinear/program";
import { SparseFactor } from "../sparse/factor";
import { Loadings } from "../sparse/loadings";

export { coefficientScore, linkScore } from "../checks/mean-scores";
export {
  dispersionScore,
  dispersionTrend,
  serialScore,
} from "../checks/response-scores";

export function createFamilyRows(
  design: Design,
  loadings: Loadings,
  responses: Vector,
  family: Family,
  quadratic: bool,
  dispersed: bool,
  working: Vector,
  orientation: f64,
): Rows {
  return new FamilyRows(
    design,
    loadings,
    responses,
    family,
    quadratic,
    dispersed,
    working,
    orientation,
  );
}

export function createNormalRows(
  design: Design,
  loadings: Loadings,
  responses: Vector,
  program: Program,
  powered: bool,
  centre: f64,
  correlation: i32,
  previous: Indices,
): Rows {
  return new NormalRows(
    design,
    loadings,
    responses,
    program,
    powered,
    centre,
    correlation,
    previous,
  );
}

export function createPosterior(rows: Rows, factor: SparseFactor): Posterior {
  return new Posterior(rows, factor);
}

export function setPosteriorCovariance(
  posterior: Posterior,
  lambda: Vector,
  scales: Vector,
): void {
  posterior.setCovariance(lambda, scales);
}

export function updatePosterior(
  posterior: Posterior,
  theta: Vector,
  metric: Vector,
): bool {
  return posterior.update(theta, metric);
}

export function posteriorGradient(posterior: Posterior): Vector {
  return posterior.gradient;
}

export function createResiduals(count: i32): Residuals {
  return new Residuals(count);
}

/** Those of the effects at `indices`, or without them those of the rows. */
export function updateResiduals(
  residuals: Residuals,
  posterior: Posterior,
  indices: Indices,
): void {
  if (changetype<usize>(indices) !== 0) {
    posterior.getEffects(indices, residuals);
  } else posterior.rows.getResiduals(posterior.leverages, residuals);
  residuals.standardise();
}

export function residualScale(residuals: Residuals): f64 {
  return residuals.scale;
}

export function skewnessScore(residuals: Residuals): f64 {
  return residuals.skewness();
}

export function kurtosisScore(residuals: Residuals): f64 {
  return residuals.kurtosis();
}

export function largestResidual(residuals: Residuals): f64 {
  return residuals.maximum();
}

export function getStudentised(residuals: Residuals, out: Vector): void {
  residuals.getStudentised(out);
}

export function varianceTrend(residuals: Residuals, column: Vector): f64 {
  return residuals.varianceTrend(column);
}

export function covarianceScore(first: Residuals, second: Residuals): f64 {
  return first.covarianceScore(second);
}

export function createComponentScore(
  posterior: Posterior,
  cells: i32,
  order: Indices,
  starts: Indices,
): ComponentScore {
  return new ComponentScore(posterior, cells, order, starts);
}

export function componentScore(
  score: ComponentScore,
  column: Vector,
  target: i32,
  studentised: bool,
): f64 {
  return score.compute(column, target, studentised);
}

export function createZeroScore(
  posterior: Posterior,
  atZero: Family,
): ZeroScore {
  return new ZeroScore(posterior, atZero);
}

export function zeroScore(score: ZeroScore): f64 {
  return score.compute();
}
