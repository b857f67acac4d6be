// How the optimiser's parameters reach the kernels'.
import type { Component } from "../../model/laws/law.js";
import type { RandomPart } from "../../model/random-part.js";
import { differentiate } from "../../numeric/differences.js";
import type { Matrix } from "../../numeric/matrix.js";

/** The listed entries of [factor shift], and then the tilt. */
export function componentParameters(
  random: RandomPart,
  component: Component,
): number[] {
  const { factor, shift, tilt = [] } = component;
  return [
    ...random.entries.map(([row, column]) => factor[row][column] ?? shift[row]),
    ...tilt,
  ];
}

/**
 * For each component, the derivatives of its parameters and then of its log
 * weight: a row for each covariance and shape parameter. The map is a few
 * arithmetic operations, so differences are cheap and good to 1e-10.
 */
export function componentSlopes(
  random: RandomPart,
  alpha: readonly number[],
  count: number,
): Matrix[] {
  const { covariance, shape } = random.split(alpha);
  const flatten = (at: number[]): number[] =>
    random
      .components(at)
      .flatMap((component) => [
        ...componentParameters(random, component),
        component.logWeight,
      ]);
  const slopes = differentiate(flatten, [...covariance, ...shape], 1e-5);
  return Array.from({ length: count }, (_, index) =>
    slopes.map((row) =>
      row.slice(
        (index * row.length) / count,
        ((index + 1) * row.length) / count,
      ),
    ),
  );
}
