// Parts of the findings' sentences that several checks share.
import { significant } from "../../format.js";
import { parseExpression, parseFormula } from "../../formula/parse.js";
import { isCall, titleOf } from "../../formula/syntax.js";
import { INTERCEPT } from "../../model/auxiliary.js";
import type { Model } from "../../model/model.js";
import { maximum, minimum } from "../../numeric/vector.js";
import { listed } from "../../wording.js";
import { predictorTerms } from "../checks/columns.js";
import type { CandidateResult, Place } from "../checks/candidate.js";
import type { Covariate } from "../tests/covariate.js";
import { covariatesOf } from "../tests/fixed/covariates.js";
import type { Outlier } from "./fault.js";

/** A term as a sentence names it. A lone column has no backticks. */
export function inWords(term = ""): string {
  return titleOf(parseExpression(term));
}

/** The response as a sentence names it: of `cbind(k, m)`, the successes. */
export function responseInWords({ specification, response }: Model): string {
  const { left } = parseFormula(specification.formula);
  return left && isCall(left, "cbind") ? titleOf(left.args[0]) : response.name;
}

/** " on Asym" in a nonlinear model, and otherwise nothing. */
export function onParameter({ parameter }: Place): string {
  return parameter === undefined ? "" : ` on ${parameter}`;
}

export function covariateAt(
  { term }: Place,
  model: Model,
): Covariate | undefined {
  return [
    ...covariatesOf(model),
    ...predictorTerms(model).flatMap(({ covariates }) => covariates),
  ].find(({ label }) => label === term);
}

/** How a variance changes with a covariate: "grows with age", "is larger where sex is M". */
export function trendOf(found: CandidateResult, model: Model): string {
  const covariate = covariateAt(found, model);
  const name = covariate ? inWords(covariate.label) : "its fitted value";
  const rises = found.direction > 0;
  if (found.direction === 0) return `differs between the levels of ${name}`;
  if (!covariate?.categorical) {
    return rises ? `grows with ${name}` : `falls as ${name} grows`;
  }
  const value = (rises ? maximum : minimum)(covariate.values);
  return `is larger where ${name} is ${covariate.levels?.[value] ?? value}`;
}

/** A random effect in the plural: "intercepts", "slopes on Days", "values of Asym". */
export function effectsInWords({ term }: Place, { nonlinear }: Model): string {
  if (term === INTERCEPT) return "intercepts";
  return nonlinear ? `values of ${term}` : `slopes on ${term}`;
}

/** A value of the data, with the digits that it was given. */
function asGiven(value: number): string {
  return String(Number(value.toPrecision(10)));
}

/** "3162.773 in row 57 and 12 in row 60" */
export function rowValues(outliers: readonly Outlier[]): string {
  return listed(
    outliers.map(({ label, value }) => `${asGiven(value)} in ${label}`),
  );
}

/** "308 (+41.2) and 309 (-38.0)" */
export function levelValues(outliers: readonly Outlier[]): string {
  return listed(
    outliers.map(
      ({ label, value }) =>
        `${label} (${value > 0 ? "+" : ""}${significant(value, 3)})`,
    ),
  );
}
