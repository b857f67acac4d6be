// What the reported tests say for a lead, in a sentence.
import type { Model } from "../../../model/model.js";
import type { GradientCurve } from "../../tests/random/gradient/details.js";
import { findTest, type Lead, type TestResult } from "../../result.js";
import { LEVEL } from "../../engine/verdict.js";

/**
 * Huang (2009, section 4.2): coarsening moves a variance if its distribution has the
 * wrong shape, the intercept too under serial correlation, and a covariate's
 * coefficient if a variance or a slope on that covariate is missing.
 */
export function coarsenedSupport(
  { code, term, parameter }: Omit<Lead, "message">,
  model: Model,
  tests: readonly TestResult[],
): string | undefined {
  if (code === "overdispersion") return undefined;
  const moved = (findTest(tests, "coarsened")?.details.parameters ?? [])
    .filter(({ adjustedP }) => adjustedP !== null && adjustedP <= LEVEL)
    .map(({ name }) => name);
  const variance = moved.find((name) => model.random.names.includes(name));
  const name = term
    ? moved.find((each) => isCoefficientOf(each, term, parameter, model))
    : code === "shape" || moved.includes("(Intercept)")
      ? variance
      : undefined;
  return (
    name &&
    `Coarsening the data moves the estimate of "${name}", as it then would.`
  );
}

function isCoefficientOf(
  name: string,
  term: string,
  parameter: string | undefined,
  { predictors }: Model,
): boolean {
  if (term === "1") return name === (parameter ?? "(Intercept)");
  return predictors.some(({ name: owner, design }) =>
    design.variables.some((variable) => {
      const prefix = (owner ? `${owner}.` : "") + term;
      const levels = variable.kind === "factor" ? variable.factor.levels : [""];
      return (
        variable.label === term &&
        levels.some((level) => name === prefix + level)
      );
    }),
  );
}

/** Where the gradient test rejects, says where its function is highest. */
export function gradientSupport(
  tests: readonly TestResult[],
): string | undefined {
  const test = findTest(tests, "gradient");
  if (!test || test.p > LEVEL) return undefined;
  const [peak] = test.details.curves
    .flatMap(excesses)
    .sort((a, b) => b.size - a.size);
  if (!peak) return "The gradient test rejects the fitted distribution.";
  return `The gradient function asks for more clusters whose "${peak.term}" effect is near ${Number(peak.value.toPrecision(2))}.`;
}

/** The informative points above the pointwise band, in units of its height. */
function excesses(
  curve: GradientCurve,
): { term: string; value: number; size: number }[] {
  const { term, values, gradient, pointwise, informative } = curve;
  return values
    .map((value, k) => ({
      term,
      value,
      size: (gradient[k] - 1) / (pointwise.upper[k] - 1),
    }))
    .filter(
      ({ value, size }) =>
        size > 1 && value >= informative.from && value <= informative.to,
    );
}
