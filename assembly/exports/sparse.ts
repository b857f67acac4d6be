// Laplace's approximation over nested and crossed factors.
import { createFamily } from "../families";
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

export function createRestriction(
  laplace: SparseLaplace,
  columns: Vector,
  count: i32,
): Restriction {
  return new Restriction(
    laplace.family,
    laplace.loadings,
    laplace.factor,
    columns,
    count,
  );
}

export function evaluateRestriction(
  restriction: Restriction,
  information: Vector,
): f64 {
  return restriction.evaluate(information);
}
