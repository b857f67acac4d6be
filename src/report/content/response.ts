// The parameters of the response's distribution, apart from its mean.
import { transformed } from "../../fit/inference/effects.js";
import type { Inference } from "../../fit/inference/result.js";
import type { FitResult, Parameter } from "../../fit/result.js";
import { INTERCEPT } from "../../model/auxiliary.js";
import type { Residual } from "../../model/residual-part.js";
import { thresholdName } from "../../model/thresholds.js";
import { normalTwoSided } from "../../numeric/tails.js";
import { type Section, section } from "./blocks.js";
import {
  asEffect,
  coefficientGrid,
  intervalOf,
  parameterGrid,
} from "./coefficients.js";

/** Each parameter's plain name, and what it means. */
const WORDING: Record<keyof Residual, [name: string, meaning: string]> = {
  variance: ["Variance", "of the errors"],
  theta: ["Theta", "the variance is mean + mean^2 / theta"],
  phi: ["Phi", "the variance is mean * (1 + phi)"],
  shape: ["Shape", "the variance is mean^2 / shape"],
  precision: ["Precision", "the sum of the beta's two shapes"],
  scale: ["Scale", "of the t errors"],
  df: ["Degrees of freedom", "fewer mean heavier tails"],
  power: ["Power", "the errors' SD grows as |mean|^power"],
  ar1: ["Correlation", "of errors one step apart"],
};

/** Matches `theta(residual)`, and `logtheta(x | residual)` with its term. */
const NAME = /^(?:(\w+)\(residual\)|log(\w+)\((.*) \| residual\))$/s;

interface ResponseParameter extends Parameter {
  readonly key: keyof Residual;
  /** Present for a slope of the dispersion formula. */
  readonly term: string | undefined;
}

function read(parameter: Parameter): ResponseParameter | undefined {
  const [, plain, logged, term] = NAME.exec(parameter.name) ?? [];
  const symbol = plain ?? logged;
  const key = (symbol === "var" ? "variance" : symbol) as keyof Residual;
  return Object.hasOwn(WORDING, key) ? { ...parameter, key, term } : undefined;
}

export function isResponseParameter(parameter: Parameter): boolean {
  return read(parameter) !== undefined;
}

/** Where a parameter stands among others, its plain name does not say enough. */
const LABELS: Partial<Record<keyof Residual, string>> = {
  scale: "Scale of t errors",
  df: "df of t errors",
  power: "Power of the mean",
  ar1: "AR(1) correlation",
};

/** All but the errors' variance. A `brief` list has no slopes of the dispersion formula. */
export function responseParameters(
  { dispersion }: FitResult,
  brief: boolean,
): (Parameter & { label: string })[] {
  return dispersion
    .flatMap((each) => read(each) ?? [])
    .filter(({ key, term }) =>
      term === undefined ? key !== "variance" : !brief,
    )
    .map(({ key, term, ...parameter }) => {
      const [name] = WORDING[key];
      const slope = `Log ${name.toLowerCase()}: ${term}`;
      const label = term === undefined ? (LABELS[key] ?? name) : slope;
      return { ...parameter, label };
    });
}

export function responseSections(
  fit: FitResult,
  inference: Inference | undefined,
): Section[] {
  const parameters = fit.dispersion.flatMap((each) => read(each) ?? []);
  const slopes = parameters.filter(({ term }) => term !== undefined);
  const modelled = slopes.at(0)?.key;
  const others = parameters.filter(
    // The table of random effects has the errors' variance.
    ({ key, held }) => key !== modelled && (held || key !== "variance"),
  );
  const zeroTitle =
    fit.hurdle === undefined
      ? "Zero inflation (logit of the chance of an extra zero)"
      : "Hurdle (logit of the chance of a zero)";
  return [
    ...section(
      "Thresholds",
      parameterGrid(
        (fit.thresholds ?? []).map((each) => ({
          ...each,
          name: thresholdName(each.name),
          label: each.name,
        })),
        inference,
      ),
    ),
    ...section(
      zeroTitle,
      coefficientGrid(fit.zero ?? [], inference?.zero, inference),
    ),
    ...dispersionSection(
      parameters.filter(({ key }) => key === modelled),
      inference,
    ),
    ...section(
      "Parameters of the response",
      parameterGrid(
        others.map((parameter) => {
          const [name, meaning] = WORDING[parameter.key];
          const timed =
            parameter.key === "ar1" && fit.correlation?.includes("(");
          return {
            ...parameter,
            label: name,
            meaning: timed ? "of errors one unit of time apart" : meaning,
          };
        }),
        inference,
      ),
    ),
  ];
}

/** The coefficients of the dispersion formula, all on the log scale. */
function dispersionSection(
  parameters: readonly ResponseParameter[],
  inference: Inference | undefined,
): Section[] {
  if (parameters.length === 0) return [];
  const coefficients = parameters.map((parameter) => {
    const { term, ...rest } = parameter;
    const coefficient =
      term === undefined ? logOf(rest) : { ...rest, name: term };
    const z = coefficient.se ? coefficient.estimate / coefficient.se : null;
    return { ...coefficient, z, p: z === null ? null : normalTwoSided(z) };
  });
  const effects = coefficients.map((coefficient, i) => {
    const effect = asEffect(coefficient, inference?.level);
    const limits = intervalOf(inference, parameters[i].name);
    if (!limits) return effect;
    const toLog = parameters[i].term === undefined ? Math.log : Number;
    return { ...effect, ...transformed(limits, toLog) };
  });
  const [name] = WORDING[parameters[0].key];
  return section(
    `Dispersion (log ${name.toLowerCase()})`,
    coefficientGrid(coefficients, effects, inference),
  );
}

/** The intercept, with standard errors by the delta method. */
function logOf({ estimate, se, robustSe, held }: Parameter): Parameter {
  return {
    name: INTERCEPT,
    estimate: Math.log(estimate),
    se: se && se / estimate,
    robustSe: robustSe && robustSe / estimate,
    held,
  };
}
