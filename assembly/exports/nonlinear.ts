// Programs, and the densities of normal errors around them.
import { Density } from "../densities/density";
import { Design } from "../densities/design";
import { Indices } from "../math/vector";
import { AverageErrors } from "../nonlinear/averages";
import { CorrelatedAverageErrors } from "../nonlinear/correlated-averages";
import { Correlation, NonlinearDensity } from "../nonlinear/density";
import { Errors, ObservedErrors } from "../nonlinear/errors";
import { MaximumErrors } from "../nonlinear/maxima";
import { Program } from "../nonlinear/program";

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
  correlation: Correlation,
): Density {
  return new NonlinearDensity(
    design,
    program,
    errors,
    powered,
    centre,
    correlation,
  );
}
