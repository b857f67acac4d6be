// The optimiser's parameters θ, and the natural ones ψ that are reported.
import { differentiate } from "../numeric/differences.js";
import {
  apply,
  blockDiagonal,
  type Matrix,
  transpose,
} from "../numeric/matrix.js";
import { plus } from "../numeric/vector.js";
import type { Model } from "./model.js";

export interface Parts {
  /** The fixed part. */
  readonly beta: number[];
  /** The residual part. */
  readonly phi: number[];
  /** The random part. */
  readonly alpha: number[];
}

export function splitParameters(
  { fixed, residual }: Model,
  theta: readonly number[],
): Parts {
  const firstPhi = fixed.names.length;
  const firstAlpha = firstPhi + residual.names.length;
  return {
    beta: theta.slice(0, firstPhi),
    phi: theta.slice(firstPhi, firstAlpha),
    alpha: theta.slice(firstAlpha),
  };
}

/** The fixed effects, free and held. An ordinal model's first threshold is not one. */
export function coefficientNames({
  fixed,
  response,
}: Model): readonly string[] {
  return response.categories ? fixed.allNames.slice(1) : fixed.allNames;
}

/** The free parameters, in the order of θ and ψ. */
export function parameterNames({ fixed, residual, random }: Model): string[] {
  return [...fixed.names, ...residual.names, ...random.names];
}

function naturalDispersions(
  { residual, random }: Model,
  rest: readonly number[],
): number[] {
  const count = residual.names.length;
  return [
    ...residual.natural(rest.slice(0, count)),
    ...random.natural(rest.slice(count)),
  ];
}

/** Whether ψₖ is a threshold after the first, which is ψ₀ and must be added to it. */
function isLaterThreshold(
  { fixed, residual, response }: Model,
  k: number,
): boolean {
  const place = k - fixed.names.length;
  return (
    response.categories !== undefined &&
    place >= 0 &&
    place < residual.names.length
  );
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
  ].map((value, k, all) =>
    isLaterThreshold(model, k) ? value + all[0] : value,
  );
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
  return blockDiagonal([transform, transpose(slopes)]).map((row, k, all) =>
    isLaterThreshold(model, k) ? plus(row, all[0]) : row,
  );
}
