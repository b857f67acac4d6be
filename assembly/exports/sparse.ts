// Laplace's approximation over nested and crossed factors.
import { Design } from "../densities/design";
import { Family } from "../families/family";
import { Effects } from "../integral/effects";
import { RowMatrix } from "../math/tiles";
import { Indices, Vector } from "../math/vector";
import { SparseFactor } from "../sparse/factor";
import { SparseLaplace } from "../sparse/laplace";
import { Loadings } from "../sparse/loadings";
import { Projection } from "../sparse/projection";
import { Restriction } from "../sparse/restriction";

export function createLoadings(
  rows: i32,
  width: i32,
  entryCount: i32,
  entryRows: Indices,
  entryColumns: Indices,
  columns: Indices,
  places: Indices,
): Loadings {
  const effects = new Effects(width, entryCount, entryRows, entryColumns);
  return new Loadings(rows, effects, columns, places);
}

export function loadingValues(loadings: Loadings): Vector {
  return loadings.values;
}

export function createSparseFactor(
  size: i32,
  starts: Indices,
  rows: Indices,
): SparseFactor {
  return new SparseFactor(size, starts, rows);
}

/** L and D of A = L D L'. */
export function factorEntries(factor: SparseFactor): Vector {
  return factor.entries;
}

/** x ← A⁻¹ x */
export function solveWithFactor(factor: SparseFactor, x: Vector): void {
  factor.solve(x);
}

export function invertFactor(factor: SparseFactor): void {
  factor.invert();
}

/** A⁻¹ on the factor's pattern, once it has been inverted or a likelihood has been differentiated. */
export function selectedInverse(factor: SparseFactor): Vector {
  return factor.inverse;
}

export function createSparseLaplace(
  design: Design,
  family: Family,
  loadings: Loadings,
  factor: SparseFactor,
  responses: Vector,
  quadratic: bool,
): SparseLaplace {
  return new SparseLaplace(
    design,
    family,
    loadings,
    factor,
    responses,
    quadratic,
  );
}

export function evaluateLaplace(
  laplace: SparseLaplace,
  parameters: Vector,
  scales: Vector,
): f64 {
  return laplace.evaluate(parameters, scales);
}

export function jointMode(laplace: SparseLaplace): Vector {
  return laplace.mode.point;
}

export function keepJointMode(laplace: SparseLaplace): void {
  laplace.mode.keep();
}

export function differentiateLaplace(
  laplace: SparseLaplace,
  restriction: Restriction | null,
  gradient: Vector,
): void {
  laplace.differentiate(restriction, gradient);
}

export function offsetScores(laplace: SparseLaplace): Vector {
  return laplace.byOffset;
}

export function logScaleScores(laplace: SparseLaplace): Vector {
  return laplace.byLogScale;
}

/** ℓ'' of each row at the last mode. */
export function rowCurvatures(laplace: SparseLaplace): Vector {
  return laplace.family.second;
}

export function createRestriction(laplace: SparseLaplace): Restriction {
  const design = laplace.design;
  const x = new RowMatrix(design.rows, design.fixedCount);
  for (let j = 0; j < design.fixedCount; j++) x.setColumn(j, design.x(j));
  const projection = new Projection(laplace.loadings, laplace.factor, x);
  return new Restriction(projection, design.fixedCount);
}

/** Sets `information` to X'V⁻¹X at the last mode, and returns half its log determinant. */
export function evaluateRestriction(
  laplace: SparseLaplace,
  restriction: Restriction,
  information: Vector,
): f64 {
  restriction.projection.update(laplace.family.second);
  restriction.getInformation(information);
  return restriction.factorise();
}
