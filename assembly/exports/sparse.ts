// Laplace's approximation over nested and crossed factors.
import { Design } from "../densities/design";
import { Family } from "../families/family";
import { Effects } from "../integral/effects";
import { Indices, Vector } from "../math/vector";
import { SparseFactor } from "../sparse/factor";
import { SparseLaplace } from "../sparse/laplace";
import { Loadings } from "../sparse/loadings";
import { Restriction } from "../sparse/restriction";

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
  design: Design,
  family: Family,
  entryCount: i32,
  entryRows: Indices,
  entryColumns: Indices,
  loadings: Loadings,
  factor: SparseFactor,
  responses: Vector,
  quadratic: bool,
): SparseLaplace {
  const effects = new Effects(
    design.effectCount,
    entryCount,
    entryRows,
    entryColumns,
  );
  return new SparseLaplace(
    design,
    family,
    effects,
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
  modes: Vector,
): f64 {
  return laplace.evaluate(parameters, scales, modes);
}

export function differentiateLaplace(
  laplace: SparseLaplace,
  modes: Vector,
  restriction: Restriction | null,
  gradient: Vector,
): void {
  laplace.differentiate(modes, restriction, gradient);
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

/** L and D of A = L D L', at the last mode. */
export function factorEntries(laplace: SparseLaplace): Vector {
  return laplace.factor.entries;
}

/** x ← A⁻¹ x, by the factorisation at the last mode. */
export function solveWithFactor(laplace: SparseLaplace, x: Vector): void {
  laplace.factor.solve(x);
}

/** A⁻¹ on the factor's pattern, after `differentiateLaplace`. */
export function selectedInverse(laplace: SparseLaplace): Vector {
  return laplace.factor.inverse;
}

export function createRestriction(laplace: SparseLaplace): Restriction {
  const design = laplace.design;
  return new Restriction(
    laplace.family,
    laplace.loadings,
    laplace.factor,
    design.fixed,
    design.fixedCount,
  );
}

export function evaluateRestriction(
  restriction: Restriction,
  information: Vector,
): f64 {
  return restriction.evaluate(information);
}
