import type { Column, Target } from "../../../../bindings/scores.js";
import { orthogonalise } from "../../../model/scaling.js";
import {
  minimum,
  constantColumn,
  multiplyRows,
} from "../../../numeric/vector.js";
import { type Covariate, POWERS, powerTerm } from "../../tests/covariate.js";
import { covariatesOf } from "../../tests/fixed/covariates.js";
import type { Candidate } from "../candidate.js";
import { withFixedTerm, withVariableAs } from "../../findings/formulas.js";
import { inWords, onParameter } from "../../findings/phrases.js";
import type { Check } from "../check.js";
import {
  beyond,
  centred,
  coefficientScores,
  predictorTerms,
} from "../columns.js";

/** The quantiles of a covariate at which its linear spline can bend. */
const KNOTS = [0.25, 0.5, 0.75];

/** A covariate, with the predictor or the nonlinear mean that it enters. */
interface Curve {
  readonly covariate: Covariate;
  readonly target: Target;
  readonly parameter?: string;
  readonly basis: readonly Float64Array[];
}

/** A covariate whose effect has another form than the model gives it. */
export const curvature: Check<"curvature"> = {
  code: "curvature",
  part: "fixed",
  alternative: "two-sided",
  *candidates(model) {
    const inPredictors = predictorTerms(model).flatMap((predictor) =>
      predictor.covariates.map((covariate) => ({ ...predictor, covariate })),
    );
    const inMean = covariatesOf(model)
      .filter(({ label }) =>
        inPredictors.every(({ covariate }) => covariate.label !== label),
      )
      .map((covariate): Curve => {
        const ones = constantColumn(1, covariate.values.length);
        const basis = [ones, centred(covariate.values)];
        return { covariate, target: "mean", basis };
      });
    const curves = [...inMean, ...inPredictors].filter(
      ({ covariate }) => !covariate.categorical,
    );
    for (const curve of curves) yield candidate(curve, [square(curve)]);
    for (const curve of curves) yield candidate(curve, spline(curve));
  },
  withoutCandidates: "No covariate has room for a further curve.",

  describe: (found) =>
    `The effect of ${inWords(found.term)}${onParameter(found)} is curved in a way that the model does not follow.`,
  largerModels(found, model) {
    const { term, parameter } = found;
    const predictor = predictorTerms(model).find(
      (each) => each.parameter === parameter,
    );
    const covariate = predictor?.covariates.find(({ label }) => label === term);
    if (!predictor || !covariate) return [];
    const power = nextPower({ ...predictor, covariate });
    const forms = otherForms(covariate).map((form) => ({
      label: `${form} in place of ${inWords(term)}`,
      change: withVariableAs(model, covariate.label, form, parameter),
      term: form,
    }));
    const powers = power.map((added) => ({
      label: `The term ${added}`,
      change: withFixedTerm(model, added, parameter),
      term: added,
    }));
    return [...powers, ...forms].map((each) => ({ ...each, redefines: true }));
  },
  advise: ({ term, parameter }, { nonlinear }) =>
    nonlinear && !parameter
      ? `Plot the residuals against ${inWords(term)}, and try a curve of another form.`
      : `Plot the residuals against ${inWords(term)}, and try a spline with more knots, or a break.`,
  explains: ["serial-correlation"],
};

function candidate(curve: Curve, columns: readonly Column[]): Candidate {
  const { covariate, parameter } = curve;
  const scores = coefficientScores(curve, columns);
  return { term: covariate.label, parameter, scores };
}

function square({ covariate }: Curve): Column {
  return () => {
    const values = centred(covariate.values);
    return multiplyRows(values, values);
  };
}

/** An orthogonal basis of the linear splines that the model lacks. */
function spline({ covariate: { values }, basis }: Curve): Column[] {
  const sorted = values.toSorted();
  const hinges = beyond(
    basis,
    KNOTS.map((share) => sorted[Math.floor(share * sorted.length)]).map(
      (knot) => () => values.map((value) => Math.max(value - knot, 0)),
    ),
  );
  const firstColumns = (count: number): Float64Array[] =>
    orthogonalise(
      hinges.slice(0, count).map((hinge) => hinge()),
      1,
    ).columns;
  const { kept } = orthogonalise(
    hinges.map((hinge) => hinge()),
    1,
  );
  return kept.map((last, index) => () => firstColumns(last + 1)[index]);
}

/** The lowest power of the covariate that the model lacks, if there is one. */
function nextPower({ covariate: { label, values }, basis }: Curve): string[] {
  const lacks = (power: number): boolean =>
    beyond(basis, [() => centred(values).map((x) => x ** power)]).length > 0;
  return POWERS.filter(lacks)
    .slice(0, 1)
    .map((power) => powerTerm(label, power));
}

/** With this many values or fewer, each can have its own mean. */
const FEW_VALUES = 5;

function otherForms({ label, values }: Covariate): string[] {
  const flexible =
    new Set(values).size <= FEW_VALUES
      ? [`factor(${label})`]
      : [`ns(${label}, 3)`, `ns(${label}, 5)`];
  return [...(minimum(values) > 0 ? [`log(${label})`] : []), ...flexible];
}
