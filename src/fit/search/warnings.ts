// The notes on an optimum that cannot be taken at face value.
import { AuxiliaryPredictor } from "../../model/auxiliary.js";
import { overlapNote } from "../../model/identification.js";
import type { Model } from "../../model/model.js";
import {
  naturalJacobian,
  parameterNames,
  splitParameters,
} from "../../model/parameters.js";
import type { Note } from "../../note.js";
import type { Matrix } from "../../numeric/matrix.js";
import { zeros } from "../../numeric/vector.js";
import { quotedList } from "../../wording.js";
import { isUndetermined } from "../inference/uncertainty.js";
import type { Accuracy } from "../integration/rule-choice.js";
import {
  divergenceTest,
  flatFixedDirections,
  hasFullCorrelation,
  hasTinyResiduals,
  singularGroups,
} from "./boundary.js";

export interface Outcome {
  readonly model: Model;
  readonly theta: readonly number[];
  readonly information: Matrix;
  readonly flat: Matrix;
  readonly converged: boolean;
  readonly accuracy: Accuracy | undefined;
  /** Whether every binomial cluster has all successes or all failures. */
  readonly unanimous: boolean;
  /** Whether the likelihood depends on where the search for the modes starts. */
  readonly severalModes: boolean;
}

export interface FitWarnings {
  readonly notes: Note[];
  readonly converged: boolean;
  readonly singular: boolean;
}

export function checkFit(outcome: Outcome): FitWarnings {
  const noMaximum =
    separation(outcome) ??
    perfectFit(outcome) ??
    fullCorrelation(outcome) ??
    unboundedVariance(outcome);
  const singular = noMaximum ? undefined : singularity(outcome);
  const notes = noMaximum
    ? [noMaximum]
    : [
        notConverged(outcome),
        singular,
        ...limitNotes(outcome),
        overlapNote(outcome.model.random) ?? unidentified(outcome, !!singular),
        inaccurate(outcome),
        multimodality(outcome),
      ];
  return {
    notes: notes.filter((note) => note !== undefined),
    converged: outcome.converged && !noMaximum && !outcome.severalModes,
    singular: singularGroups(outcome.model, outcome.theta).length > 0,
  };
}

function separation({ model, information, flat }: Outcome): Note | undefined {
  if (flat.length === 0 || model.family.support.continuous) return undefined;
  const { names, transform } = model.fixed;
  const directions = flatFixedDirections(model, information);
  const terms = names.filter((_, i) =>
    isUndetermined(directions, transform[i]),
  );
  if (terms.length === 0) return undefined;
  return {
    code: "separation",
    message: `The data are separated by ${quotedList(terms)}: some rows are predicted perfectly, so these coefficients have no finite estimate. Their values only show where the search stopped.`,
  };
}

/** Each residual degree of freedom gives the log precision an information of ½. */
const SMALLEST_INFORMATION = 0.05;

function perfectFit(outcome: Outcome): Note | undefined {
  const { model, theta, information, converged } = outcome;
  if (!model.family.support.continuous) return undefined;
  if (!hasTinyResiduals(model, theta)) return undefined;
  const place = model.fixed.names.length;
  const onPrecision = information[place][place];
  // More information than all rows could give is rounding error.
  const determined =
    onPrecision > SMALLEST_INFORMATION && onPrecision < model.table.rowCount;
  if (converged && determined && !divergenceTest(model)(theta)) {
    return undefined;
  }
  return {
    code: "perfect-fit",
    message:
      "The model can fit the response exactly, so the residual variance tends to 0. The estimates only show where the search stopped.",
  };
}

function fullCorrelation({ model, theta }: Outcome): Note | undefined {
  if (!hasFullCorrelation(model, theta)) return undefined;
  return {
    code: "perfect-fit",
    message:
      "The correlation of the errors tends to 1 or -1, where a cluster's first row predicts its others exactly. The estimates only show where the search stopped.",
  };
}

function unboundedVariance({
  model,
  theta,
  unanimous,
}: Outcome): Note | undefined {
  if (!unanimous && !divergenceTest(model)(theta)) return undefined;
  const cause = unanimous
    ? "No cluster has both a success and a failure"
    : "The random effects can predict the response almost perfectly";
  return {
    code: "unbounded-variance",
    message: `${cause}, so their variance has no finite estimate. The estimates only show where the search stopped.`,
  };
}

function notConverged({ converged }: Outcome): Note | undefined {
  if (converged) return undefined;
  return {
    code: "not-converged",
    message:
      "The search stopped short of a verified maximum. Do not rely on the estimates; try a simpler model, or other starting values.",
  };
}

function singularity({ model, theta }: Outcome): Note | undefined {
  const groups = singularGroups(model, theta);
  if (groups.length === 0) return undefined;
  const what =
    model.random.distribution.kind === "mixture"
      ? "the mixture's components"
      : "the random effects";
  const effects = model.random.effects.filter(({ group }) =>
    groups.includes(group),
  );
  const otherwise =
    effects.length > groups.length ? " or are perfectly correlated" : "";
  return {
    code: "singular",
    message: `The fit is singular: ${what} by ${quotedList(groups)} have a variance of 0${otherwise}.`,
  };
}

/** An auxiliary predictor is infinite beyond the first, or beyond the second if the likelihood is flat. */
const AT_LIMIT = Math.log(1e6);
const NEAR_LIMIT = Math.log(100);

/** The auxiliary predictors that have run to the limit where a simpler model remains. */
function predictorsAtLimit({
  model,
  theta,
  flat,
}: Outcome): AuxiliaryPredictor[] {
  const { residual, fixed } = model;
  const { phi } = splitParameters(model, theta);
  return residual.predictors.filter((predictor) => {
    const {
      scale: { limit },
      names,
    } = predictor;
    if (!limit || names.length === 0) return false;
    const place = fixed.names.length + residual.names.indexOf(names[0]);
    const isFlat = isUndetermined(flat, zeros(theta.length).with(place, 1));
    return predictor
      .range(residual.coefficientsOf(predictor, phi))
      .every((value) => limit.sign * value > (isFlat ? NEAR_LIMIT : AT_LIMIT));
  });
}

function limitNotes(outcome: Outcome): Note[] {
  return predictorsAtLimit(outcome)
    .flatMap(({ scale }) => scale.limit ?? [])
    .map(
      ({ code, explanation, family = outcome.model.specification.family }) => ({
        code,
        message: `${explanation}, and the fit is that of --family ${family}.`,
      }),
    );
}

/** A singular Λ can be rotated without changing Σ, which is no fault of the model. */
function unidentified(outcome: Outcome, singular: boolean): Note | undefined {
  const { model, theta, flat } = outcome;
  if (flat.length === 0 || !outcome.converged) return undefined;
  const jacobian = naturalJacobian(model, theta);
  const explained = [
    ...predictorsAtLimit(outcome).flatMap(({ names }) => names),
    ...(singular && model.random.distribution.kind !== "mixture"
      ? model.random.names
      : []),
  ];
  const names = parameterNames(model).filter(
    (name, i) => isUndetermined(flat, jacobian[i]) && !explained.includes(name),
  );
  if (names.length === 0) return undefined;
  return {
    code: "not-identified",
    message: `The data do not determine ${quotedList(names)}: other values fit as well, so no standard error is given.`,
  };
}

function inaccurate({ accuracy }: Outcome): Note | undefined {
  if (accuracy?.error === undefined) return undefined;
  if (accuracy.error <= accuracy.tolerance) return undefined;
  const size = Number.isFinite(accuracy.error)
    ? `about ${accuracy.error.toPrecision(2)}`
    : "an unknown amount";
  return {
    code: "quadrature",
    message: `Even the finest rule leaves the log-likelihood uncertain by ${size}, above the tolerance of ${accuracy.tolerance}.`,
  };
}

function multimodality({ severalModes }: Outcome): Note | undefined {
  if (!severalModes) return undefined;
  return {
    code: "several-modes",
    message:
      "Some cluster's random effects have no single clear mode, so the likelihood is not reliable. With one grouping factor, use --points auto. Otherwise try fewer random effects, another link or a constant variance.",
  };
}
