// The optimiser's parameters θ, and the natural ones ψ that are reported.
import { differentiate } from "../numeric/differences.js";
import {
  apply,
  blockDiagonal,
  type Matrix,
  transpose,
} from "../numeric/matrix.js";
import type { Model } from "./model.js";

export interface Parts {
  readonly beta: number[];
  readonly phi: number[];
  readonly alpha: number[];
}

/** θ of the fixed, the residual and the random part. */
export function splitParameters(
  { fixed, residual }: Model,
  theta: readonly number[],
): Parts {
  const ownStart = fixed.names.length;
  const ownEnd = ownStart + residual.names.length;
  return {
    beta: theta.slice(0, ownStart),
    phi: theta.slice(ownStart, ownEnd),
    alpha: theta.slice(ownEnd),
  };
}

/** The free parameters, in the order of θ and ψ. */
export function parameterNames({ fixed, residual, random }: Model): string[] {
  return [...fixed.names, ...residual.names, ...random.names];
}

function naturalDispersions(
  { residual, random }: Model,
  rest: readonly number[],
): number[] {
  const phi = residual.names.length;
  return [
    ...residual.natural(rest.slice(0, phi)),
    ...random.natural(rest.slice(phi)),
  ];
}

/** ψ(θ) */
export function naturalParameters(
  model: Model,
  theta: readonly number[],
): number[] {
  const { transform } = model.fixed;
  return [
    ...apply(transform, theta),
    ...naturalDispersions(model, theta.slice(transform.length)),
  ];
}

/** ∂ψ/∂θ, with a row for each element of ψ. */
export function naturalJacobian(
  model: Model,
  theta: readonly number[],
): Matrix {
  const { transform } = model.fixed;
  const slopes = differentiate(
    (rest) => naturalDispersions(model, rest),
    theta.slice(transform.length),
    1e-5,
  );
  return blockDiagonal([transform, transpose(slopes)]);
}
