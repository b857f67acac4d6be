// Computes the checks' scores on one data set, with the kernel in assembly/checks.
import type {
  PosteriorParameters,
  RowDistribution,
} from "../../../bindings/posterior.js";
import { ScoreKernel } from "../../../bindings/score-kernel.js";
import type { ResidualSource, Score } from "../../../bindings/scores.js";
import type { Estimate } from "../../fit/estimate.js";
import { patternOf } from "../../fit/likelihood/pattern.js";
import { sortByCode } from "../../model/cells.js";
import { kernelFamily } from "../../model/families/family.js";
import { LINKS } from "../../model/families/links.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import { correlationOf } from "../../model/series.js";
import { hasClosedForm, isGlm } from "../../model/kinds.js";
import { cholesky, gram, type Matrix } from "../../numeric/matrix.js";
import { centred } from "./columns.js";
import { groupsOf, levelMeans } from "./groups.js";

/** What the checks need of one data set. */
export interface CheckMeasures {
  readonly scores: readonly number[];
  /**
   * What the data set says of the parameters: their estimates or, without a refit,
   * their scores. Those of the fixed effects come last.
   */
  readonly parameters: readonly number[];
  readonly refitted?: boolean;
}

/** Returns a function that measures a fit at its own estimates. */
export function measureAtEstimates(
  model: Model,
  scores: readonly Score[],
): (fit: Pick<Estimate, "theta" | "response">) => CheckMeasures {
  const kernel = kernelFor(model, scores, canStudentise(model));
  return ({ theta, response }) => {
    const { beta, phi, alpha } = splitParameters(model, theta);
    return {
      scores: kernel.compute(posteriorParameters(model, theta), response),
      // The signs of Λ's columns are arbitrary, and those of covariances are not.
      parameters: [...model.random.natural(alpha), ...phi, ...beta],
      refitted: true,
    };
  };
}

/**
 * Returns a function that measures a response at the estimates θ of another. Only
 * the fixed effects follow the response, by one step that uses their `covariance`.
 */
export function measureWithoutRefit(
  model: Model,
  scores: readonly Score[],
  theta: readonly number[],
  covariance: Matrix,
): (response: Float64Array) => CheckMeasures {
  // At fixed variances, the SDs of a linear model's scores are constants.
  const studentised = canStudentise(model) && !hasClosedForm(model);
  const all = [...scores, ...randomPartScores(model)];
  const kernel = kernelFor(model, all, studentised);
  const parameters = posteriorParameters(model, theta, covariance);
  const fixedCount = model.fixed.names.length;
  return (response) => {
    const values = kernel.compute(parameters, response);
    const gradient = kernel.gradient();
    return {
      scores: values.slice(0, scores.length),
      parameters: [
        ...values.slice(scores.length),
        ...gradient.subarray(fixedCount),
        ...gradient.subarray(0, fixedCount),
      ],
    };
  };
}

/**
 * The residuals of which the checks for outliers take the largest. Each is divided
 * by its own SD, and by the root mean square of the others.
 */
export function standardisedResiduals(
  fit: Estimate,
  of: ResidualSource,
): Float64Array {
  return standardiser(fit, [of])(fit.response)[0];
}

/** Returns a function that gives those residuals for any response, at the fit's estimates. */
export function standardiser(
  { model, theta }: Estimate,
  sources: readonly ResidualSource[],
): (response: Float64Array) => Float64Array[] {
  const scores = sources.map((of): Score => ({ kind: "maximum", of }));
  const kernel = kernelFor(model, scores, false);
  const parameters = posteriorParameters(model, theta);
  return (response) => {
    kernel.compute(parameters, response);
    return sources.map((of) => kernel.studentisedResiduals(of));
  };
}

/** In larger designs the scores' SDs hardly vary between data sets, and are costly. */
const STUDENTISED_UP_TO = { rows: 20_000, entriesPerEffect: 30 };

function canStudentise({ table, random }: Model): boolean {
  const { size, rows } = patternOf(random);
  return (
    table.rowCount <= STUDENTISED_UP_TO.rows &&
    rows.length <= STUDENTISED_UP_TO.entriesPerEffect * size
  );
}

/** The scores for the covariances of the random effects, and for their covariates. */
function randomPartScores(model: Model): Score[] {
  const { entries, dimension, variance } = model.random;
  const [group] = groupsOf(model);
  return [
    ...entries
      .filter(([, column]) => column < dimension)
      .map((effects): Score => ({ kind: "covariance", effects })),
    ...(variance?.columns ?? []).flatMap((values) =>
      group.effects.map((effect): Score => ({
        kind: "variance-trend",
        of: { effect },
        column: () => centred(levelMeans(group, values)),
      })),
    ),
  ];
}

/**
 * Added to each variance. The standardised prediction of an effect has a limit as
 * its variance goes to 0, so with this a singular fit is checked like any other.
 */
const SMALLEST_VARIANCE = 1e-10;

/** Effects of another distribution are treated as normal ones of the same covariance. */
function posteriorParameters(
  model: Model,
  theta: readonly number[],
  covariance?: Matrix,
): PosteriorParameters {
  const { beta, phi, alpha } = splitParameters(model, theta);
  const factor = model.random.factor(alpha);
  const regular = gram(factor).map((row, i) =>
    row.with(i, row[i] + SMALLEST_VARIANCE * (1 + row[i])),
  );
  return {
    coefficients: [...beta, ...phi],
    lambda: (cholesky(regular) ?? factor).flat(),
    scales: model.random.scales(alpha),
    metric: covariance
      ?.slice(0, beta.length)
      .flatMap((row) => row.slice(0, beta.length)),
  };
}

function kernelFor(
  model: Model,
  scores: readonly Score[],
  studentised: boolean,
): ScoreKernel {
  const { family, fixed, random, residual, specification, table } = model;
  const rows = rowDistribution(model);
  return new ScoreKernel({
    family: kernelFamily(family, specification.link),
    rows,
    design: {
      starts: Int32Array.of(0, table.rowCount),
      offsets: fixed.offsets,
      fixed,
      effects: random,
      extras:
        rows.kind === "family" ? [model.response.trials] : model.covariates,
      auxiliary: residual.auxiliary,
    },
    pattern: patternOf(random),
    factors: random.effects.map(({ factor }) => factor),
    scores,
    studentised,
    sort: ({ codes, levels }) => sortByCode(codes, levels.length),
  });
}

function rowDistribution(model: Model): RowDistribution {
  const { family, mean, residual, response, specification } = model;
  const { series, powerCentre } = residual;
  const quadratic = isGlm(model) && hasClosedForm(model);
  if (family.normal && !quadratic) {
    return {
      kind: "normal",
      program: mean.program,
      powerCentre,
      correlation: correlationOf(series),
      previous: series?.previous,
    };
  }
  const link = LINKS[specification.link];
  return {
    kind: "family",
    quadratic,
    dispersed: residual.dispersion !== undefined,
    orientation: link.invert(2) > link.invert(1) ? 1 : -1,
    working: (values) =>
      family.support.working(values, link, response.trials, []),
  };
}
