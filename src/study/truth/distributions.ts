// The distributions of true random effects, each with a sampler and a
// quadrature rule.
import { portableExp, portableLog } from "../../../bindings/random.js";
import { normalDensity } from "../../numeric/normal.js";
import type { Random } from "../../numeric/random.js";
import { logGamma } from "../../numeric/special.js";
import { range, sum } from "../../numeric/vector.js";
import type { Effect } from "../scenario/schema.js";

export interface Node {
  readonly value: number;
  readonly weight: number;
}

export interface Distribution {
  draw(random: Random): number;
  /** A trapezoid rule, whose error falls geometrically with 1 / step. */
  rule(step: number): Node[];
}

interface UnscaledDistribution extends Distribution {
  readonly mean: number;
  readonly variance: number;
}

export const NEGLIGIBLE = 1e-15;
const NORMAL_RANGE = 7;
/**
 * The range of t in a sinh-transformed rule. Its sinh lies beyond the heaviest
 * tail that a distribution may have.
 */
const SINH_RANGE = 18;

/** The effect's distribution, shifted and scaled to mean 0 and variance 1. */
export function standardDistribution(effect: Effect): Distribution {
  const { mean, variance, draw, rule } = unscaledDistribution(effect);
  const standardise = (x: number): number => (x - mean) / Math.sqrt(variance);
  return {
    draw: (random) => standardise(draw(random)),
    rule: (step) => transform(rule(step), standardise),
  };
}

function unscaledDistribution(effect: Effect): UnscaledDistribution {
  switch (effect.law) {
    case "normal":
      return NORMAL;
    case "gamma":
      return gamma(effect.shape);
    case "chi-squared":
      return gamma(effect.df / 2);
    case "lognormal":
      return lognormal(effect.sdlog);
    case "f":
      return gammaRatio(effect.df1 / 2, effect.df2 / 2);
    case "t":
      return student(effect.df);
    case "power-function":
      return powerFunction(effect.shape);
    case "two-point":
      return twoPoint(effect.p);
    case "mixture":
      return mixture(effect.components);
  }
}

function evenGrid(step: number, reach: number): number[] {
  const half = Math.ceil(reach / step);
  return range(2 * half + 1).map((k) => (k - half) * step);
}

function transform(nodes: Node[], map: (value: number) => number): Node[] {
  return nodes.map(({ value, weight }) => ({ value: map(value), weight }));
}

/**
 * A trapezoid rule in t for a smooth density on the real line, with nodes at u
 * = centre + spread sinh t.
 */
function sinhRule(
  step: number,
  centre: number,
  spread: number,
  logDensity: (u: number) => number,
): Node[] {
  return evenGrid(step / 2, SINH_RANGE)
    .map((t) => {
      const value = centre + spread * Math.sinh(t);
      const width = (step / 2) * spread * Math.cosh(t);
      return { value, weight: width * Math.exp(logDensity(value)) };
    })
    .filter(({ weight }) => weight > NEGLIGIBLE);
}

/** log(1 + exp u) */
function softPlus(u: number): number {
  return Math.max(u, 0) + Math.log1p(Math.exp(-Math.abs(u)));
}

function logBeta(a: number, b: number): number {
  return logGamma(a) + logGamma(b) - logGamma(a + b);
}

const NORMAL: UnscaledDistribution = {
  mean: 0,
  variance: 1,
  draw: (random) => random.normal(),
  rule: (step) =>
    evenGrid(step, NORMAL_RANGE).map((value) => ({
      value,
      weight: step * normalDensity(value),
    })),
};

function gamma(shape: number): UnscaledDistribution {
  const ofLog = (u: number): number =>
    shape * u - Math.exp(u) - logGamma(shape);
  const spread = 1 / Math.sqrt(1 + shape);
  return {
    mean: shape,
    variance: shape,
    draw: (random) => random.gamma(shape),
    rule: (step) =>
      transform(sinhRule(step, Math.log(shape), spread, ofLog), Math.exp),
  };
}

function lognormal(sdlog: number): UnscaledDistribution {
  const grow = (z: number): number => portableExp(sdlog * z);
  return {
    mean: Math.exp(sdlog ** 2 / 2),
    variance: Math.exp(sdlog ** 2) * Math.expm1(sdlog ** 2),
    draw: (random) => grow(random.normal()),
    rule: (step) => transform(NORMAL.rule(step), grow),
  };
}

/** The F(2a, 2b) distribution, up to a scale factor. */
function gammaRatio(a: number, b: number): UnscaledDistribution {
  const ofLog = (u: number): number =>
    a * u - (a + b) * softPlus(u) - logBeta(a, b);
  const spread = Math.sqrt(1 / (1 + a) + 1 / (1 + b));
  return {
    mean: a / (b - 1),
    variance: (a * (a + b - 1)) / ((b - 2) * (b - 1) ** 2),
    draw: (random) => random.gamma(a) / random.gamma(b),
    rule: (step) =>
      transform(sinhRule(step, Math.log(a / b), spread, ofLog), Math.exp),
  };
}

function student(df: number): UnscaledDistribution {
  const constant = logBeta(df / 2, 0.5) + Math.log(df) / 2;
  const logDensity = (t: number): number =>
    (-(df + 1) / 2) * Math.log1p((t * t) / df) - constant;
  return {
    mean: 0,
    variance: df / (df - 2),
    draw: (random) =>
      random.normal() * Math.sqrt(df / 2 / random.gamma(df / 2)),
    rule: (step) => sinhRule(step, 0, 1, logDensity),
  };
}

/** The power-function distribution, with P(X ≤ x) = xᵃ between 0 and 1. */
function powerFunction(a: number): UnscaledDistribution {
  const ofLogit = (u: number): number =>
    Math.log(a) - a * softPlus(-u) - softPlus(u);
  return {
    mean: a / (a + 1),
    variance: a / ((a + 2) * (a + 1) ** 2),
    draw: (random) => portableExp(portableLog(random.uniform()) / a),
    rule: (step) =>
      transform(sinhRule(step, Math.log(a), 1, ofLogit), (u) =>
        Math.exp(-softPlus(-u)),
      ),
  };
}

function twoPoint(p: number): UnscaledDistribution {
  return {
    mean: p,
    variance: p * (1 - p),
    draw: (random) => Number(random.uniform() < p),
    rule: () => [
      { value: 0, weight: 1 - p },
      { value: 1, weight: p },
    ],
  };
}

function mixture(
  components: readonly Record<"weight" | "mean" | "sd", number>[],
): UnscaledDistribution {
  const total = sum(components.map(({ weight }) => weight));
  const parts = components.map((c) => ({ ...c, weight: c.weight / total }));
  const mean = sum(parts.map((part) => part.weight * part.mean));
  return {
    mean,
    variance: sum(
      parts.map(
        (part) => part.weight * (part.sd ** 2 + (part.mean - mean) ** 2),
      ),
    ),
    draw(random) {
      let left = random.uniform();
      const part = parts.find(({ weight }) => (left -= weight) < 0) ?? parts[0];
      return part.mean + part.sd * random.normal();
    },
    rule: (step) =>
      parts.flatMap((part) =>
        NORMAL.rule(step).map(({ value, weight }) => ({
          value: part.mean + part.sd * value,
          weight: part.weight * weight,
        })),
      ),
  };
}
