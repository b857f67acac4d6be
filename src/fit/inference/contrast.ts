import { InputError } from "../../errors.js";
import { parseExpression } from "../../formula/parse.js";
import { deparse, errorAt, type Expression } from "../../formula/syntax.js";
import type { Model } from "../../model/model.js";
import { type Matrix, quadraticForm } from "../../numeric/matrix.js";
import { addScaled, plus, zeros } from "../../numeric/vector.js";
import { didYouMean } from "../../wording.js";
import type { SampleEstimate } from "../estimate.js";
import { criticalValue, type Interval, type WaldOptions } from "./intervals.js";
import { type NaturalFit, naturalFit } from "./natural.js";
import type { Coefficient } from "../result.js";
import { withWaldTest } from "../summary.js";
import { isUndetermined } from "./uncertainty.js";

/**
 * A linear combination of fixed effects: either text, such as `"treatment + 12
 * * treatment:time"`, or weights by coefficient name, such as `{ treatment: 1,
 * "treatment:time": 12 }`.
 */
export type ContrastWeights = string | Readonly<Record<string, number>>;

/** The estimate of a contrast, with its Wald test and confidence interval. */
export type Contrast = Coefficient & Interval;

/** A function of the parameters, with its gradient in θ. */
export interface LinearEstimate {
  readonly name: string;
  readonly estimate: number;
  readonly gradient: readonly number[];
}

/** constant + Σ weight × parameter. Parameters may be held, and aliased ones count as 0. */
export function linearEstimate(
  fit: SampleEstimate,
  name: string,
  weights: ReadonlyMap<string, number>,
  constant = 0,
): LinearEstimate {
  const { names, values, jacobian } = naturalFit(fit);
  const gradient = zeros(names.length);
  let estimate = constant;
  for (const [parameter, weight] of weights) {
    const k = names.indexOf(parameter);
    estimate += weight * (values[k] ?? fit.model.held.get(parameter) ?? 0);
    if (k >= 0) addScaled(gradient, weight, jacobian[k]);
  }
  return { name, estimate, gradient };
}

export function contrastEstimate(
  fit: SampleEstimate,
  contrast: ContrastWeights,
): LinearEstimate {
  const { name, weights, constant } = readContrast(contrast, fit.model);
  const byName = fit.model.fixed.allNames.map(
    (each, i) => [each, weights[i]] as const,
  );
  return linearEstimate(fit, name, new Map(byName), constant);
}

/** A contrast with its z test and its interval from the normal distribution. */
export function waldContrast(
  fit: SampleEstimate,
  natural: NaturalFit,
  contrast: ContrastWeights,
  options: WaldOptions = {},
): Contrast {
  const { name, estimate, gradient } = contrastEstimate(fit, contrast);
  const error = (covariance: Matrix | undefined): number | null =>
    covariance && !isUndetermined(fit.flat, gradient)
      ? Math.sqrt(Math.max(quadraticForm(covariance, gradient), 0))
      : null;
  const tested = withWaldTest({
    name,
    estimate,
    se: error(fit.covariance),
    robustSe: error(natural.robustInTheta),
  });
  const critical = criticalValue(natural, options);
  const se = options.robust ? tested.robustSe : tested.se;
  return {
    ...tested,
    lower: se === null ? null : estimate - critical * se,
    upper: se === null ? null : estimate + critical * se,
  };
}

/**
 * The linear form constant + Σ weight × coefficient, with weights in the order
 * of `fixed.allNames`.
 */
interface LinearForm {
  weights: number[];
  constant: number;
}

export function readContrast(
  contrast: ContrastWeights,
  { fixed }: Model,
): LinearForm & { name: string } {
  const names = fixed.allNames;
  if (typeof contrast === "string") {
    return { name: contrast, ...linearForm(parseExpression(contrast), names) };
  }
  if (typeof contrast !== "object" || !contrast || Array.isArray(contrast)) {
    throw new InputError(
      'A contrast is text, as "a + 2 * b", or weights by name, as { a: 1, b: 2 }.',
    );
  }
  const given = new Map(Object.entries(contrast));
  for (const [name, weight] of given) {
    if (!names.includes(name)) {
      throw new InputError(unknownEffectMessage(name, names));
    }
    if (!Number.isFinite(weight)) {
      throw new InputError(`The weight of "${name}" must be a finite number.`);
    }
  }
  return {
    name: [...given]
      .map(([name, weight]) => (weight === 1 ? name : `${weight} * ${name}`))
      .join(" + "),
    weights: names.map((name) => given.get(name) ?? 0),
    constant: 0,
  };
}

function unknownEffectMessage(name: string, names: readonly string[]): string {
  return (
    `"${name}" is not a fixed effect.` +
    (didYouMean(name, names) || ` They are: ${names.join(", ")}.`)
  );
}

function linearForm(node: Expression, names: readonly string[]): LinearForm {
  // Backticks belong to the coefficient's name when its column's name needs
  // quoting. Otherwise they quote a whole coefficient name.
  const written = deparse(node);
  const quoted = node.kind === "name" && !names.includes(written);
  const text = quoted ? node.name : written;
  const weights = names.map((name) => Number(name === text));
  const zero = { weights, constant: 0 };
  const add = (a: LinearForm, b: LinearForm, factor: number): LinearForm => ({
    weights: plus(a.weights, b.weights, factor),
    constant: a.constant + factor * b.constant,
  });
  const isNumber = (form: LinearForm): boolean =>
    form.weights.every((weight) => weight === 0);

  if (names.includes(text)) return zero;
  if (node.kind === "number") return { weights, constant: node.value };
  if (node.kind === "group") return linearForm(node.inner, names);
  if (node.kind === "unary" && "+-".includes(node.operator)) {
    return add(
      zero,
      linearForm(node.operand, names),
      node.operator === "-" ? -1 : 1,
    );
  }
  if (node.kind !== "binary" || !"+-*/".includes(node.operator)) {
    throw errorAt(node, unknownEffectMessage(text, names));
  }
  const left = linearForm(node.left, names);
  const right = linearForm(node.right, names);
  if ("+-".includes(node.operator)) {
    return add(left, right, node.operator === "-" ? -1 : 1);
  }
  if (node.operator === "*" && isNumber(left)) {
    return add(zero, right, left.constant);
  }
  if (node.operator === "*" && isNumber(right)) {
    return add(zero, left, right.constant);
  }
  if (isNumber(right) && right.constant !== 0) {
    return add(zero, left, 1 / right.constant);
  }
  throw errorAt(
    node,
    "A contrast is a weighted sum of fixed effects, such as a + 12 * a:b.",
  );
}
