import type { Rule } from "../../../bindings/inputs.js";
import { remember } from "../../memoise.js";
import {
  evenRule,
  productRule,
  quasiMonteCarloRule,
  trapezoidRule,
} from "../../numeric/rules.js";

export type RuleName =
  | "closed-form"
  | "laplace"
  | "adaptive-gauss-hermite"
  | "gauss-hermite"
  | "shared-grid"
  | "adaptive-grid"
  | "adaptive-qmc";

export interface NamedRule extends Rule {
  readonly name: RuleName;
}

/**
 * Returns the same object for the same rule, so that the kernel uploads it only
 * once.
 */
function named(
  name: RuleName,
  key: readonly number[],
  nodes: () => Omit<Rule, "adaptive">,
): NamedRule {
  const adaptive = name !== "gauss-hermite" && name !== "shared-grid";
  return remember(`${name} ${key}`, () => ({ name, adaptive, ...nodes() }));
}

export function hermiteRule(
  points: number,
  dimension: number,
  adaptive = true,
): NamedRule {
  const name = !adaptive
    ? "gauss-hermite"
    : points === 1
      ? "laplace"
      : "adaptive-gauss-hermite";
  return named(name, [points, dimension], () => productRule(points, dimension));
}

/** The rule for a normal integrand, on which every adaptive rule is exact. */
export function closedFormRule(points: number, dimension: number): NamedRule {
  return named("closed-form", [points, dimension], () => ({
    ...productRule(points, dimension),
    closedForm: true,
  }));
}

/**
 * Evenly spaced nodes over ±`halfWidth` prior SDs. All clusters share them, so
 * no modes are needed.
 */
export function sharedGrid(points: number, halfWidth: number): NamedRule {
  return named("shared-grid", [points, halfWidth], () =>
    evenRule(points, halfWidth),
  );
}

/**
 * A grid that is fine at each cluster's mode and grows coarser in the tails.
 */
export function adaptiveGrid(points: number, dimension: number): NamedRule {
  return named("adaptive-grid", [points, dimension], () =>
    trapezoidRule(points, 7 + points / 4, 3, dimension),
  );
}

export function adaptiveSequence(count: number, dimension: number): NamedRule {
  return named("adaptive-qmc", [count, dimension], () =>
    quasiMonteCarloRule(count, dimension),
  );
}
