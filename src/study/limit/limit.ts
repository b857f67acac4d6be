// The limits of the estimates as the number of clusters grows (Huang 2009, §3).
import { chooseCoarsening } from "../../diagnostics/tests/random/coarsened/subgroups.js";
import { isSkip } from "../../diagnostics/engine/diagnostic.js";
import { estimateSample } from "../../fit/estimate.js";
import { naturalFit } from "../../fit/inference/natural.js";
import { type FitResult, parametersOf } from "../../fit/result.js";
import { summarise } from "../../fit/summary.js";
import type { Model } from "../../model/model.js";
import { coarsenModel } from "../../model/variants.js";
import { scaled } from "../../numeric/matrix.js";
import { Random } from "../../numeric/random.js";
import { maximum, pick } from "../../numeric/vector.js";
import type { Axis, Point } from "../scenario/grid.js";
import { at, refuseAt } from "../scenario/place.js";
import { inCell, planScenario } from "../scenario/plan.js";
import type { CheckedScenario, Scenario } from "../scenario/schema.js";
import { drawDesign, RESPONSE } from "../truth/design.js";
import { fittedModel } from "../truth/fitted.js";
import { Truth } from "../truth/truth.js";
import {
  artificialSample,
  type Kind,
  kindsOfCluster,
} from "./artificial-sample.js";
import { integratePatterns } from "./probabilities.js";
import { refuseKinds, refuseModel, refuseScenario } from "./support.js";
import { trueValues } from "./true-values.js";

/**
 * Each limit minus the true value. All are null if the true model does not
 * define the parameter.
 */
interface Bias {
  name: string;
  truth: number | null;
  observed: number | null;
  coarsened: number | null;
}

/** The fits' log-likelihoods and standard errors are for the design's size. */
export interface Limits {
  observed: FitResult;
  coarsened: FitResult;
  bias: Bias[];
  /** The number of subgroups in the largest cluster. */
  subgroups: number;
  /** An estimate of Σ |error| over a cluster's pattern probabilities. */
  error: number;
}

/** The limits of the scenario as written, and of each cell of its grid. */
export interface LimitResult extends Limits {
  schema: 1;
  axes: Axis[];
  cells: (Limits & Pick<Point, "at">)[];
}

/**
 * The artificial sample's weights sum to this number of clusters, which suits
 * the tolerances of the optimiser and the quadrature.
 */
const WORKING_SIZE = 1000;

/**
 * Computes the limits of the maximum-likelihood estimates as the number of
 * clusters grows, for the observed and for the coarsened data. The response
 * must be binary.
 *
 * @param scenario The design, the true model and the fitted model.
 * @example
 * import { readFile } from "node:fs/promises";
 * import { limit } from "mixcheck/study";
 *
 * const path = "examples/scenarios/huang-2009-case-1.json";
 * const text = await readFile(path, "utf8");
 * console.log(limit(JSON.parse(text)).bias);
 */
export function limit(scenario: Scenario): LimitResult {
  const plan = planScenario(scenario);
  const cells = plan.axes.length > 0 ? plan.cells : [];
  const base = prepareProblem(plan.scenario);
  for (const cell of cells) inCell(cell, () => prepareProblem(cell.scenario));
  return {
    schema: 1,
    ...solve(base),
    axes: plan.axes,
    cells: cells.map((cell) => ({
      at: cell.at,
      ...solve(prepareProblem(cell.scenario)),
    })),
  };
}

interface Problem {
  readonly truth: Truth;
  readonly covariates: readonly Float64Array[];
  readonly observed: Model;
  readonly coarsened: Model;
  readonly subgroups: number;
  readonly kinds: readonly Kind[];
}

/** Validates a scenario and builds its models, before any long computation. */
function prepareProblem(scenario: CheckedScenario): Problem {
  const truth = new Truth(scenario);
  refuseScenario(scenario, truth);
  const design = drawDesign(scenario.design, new Random(scenario.seed));
  const covariates = truth.covariates(design);
  // A model cannot be built without a response. This one affects only the
  // starting values.
  const alternating = design.numbers("j").map((_, row) => row % 2);
  const observed = fittedModel(scenario, design.with(RESPONSE, alternating));
  refuseModel(observed);
  const cut = at("diagnose", () =>
    chooseCoarsening(observed, scenario.diagnose),
  );
  if (isSkip(cut)) refuseAt("diagnose", cut.skip);
  const coarsened = coarsenModel(observed, cut);
  const kinds = kindsOfCluster(coarsened, covariates);
  refuseKinds(kinds);
  return { truth, covariates, observed, coarsened, subgroups: cut.most, kinds };
}

function solve(problem: Problem): Limits {
  const { truth, covariates, kinds, subgroups } = problem;
  const patterns = kinds.map(({ rows }) =>
    integratePatterns(
      {
        program: truth.mean,
        covariates: covariates.map((column) => pick(column, rows)),
        rows: rows.length,
      },
      truth.effects,
    ),
  );
  const probabilities = patterns.map((each) => each.probabilities);
  const [observed, coarsened] = [problem.observed, problem.coarsened].map(
    (model) => limitingFit(model, kinds, probabilities),
  );
  const truths = trueValues(truth, covariates, problem.observed);
  return {
    observed,
    coarsened,
    bias: biasOf(truths, observed, coarsened),
    subgroups,
    error: maximum(patterns.map(({ error }) => error)),
  };
}

function limitingFit(
  model: Model,
  kinds: readonly Kind[],
  probabilities: readonly Float64Array[],
): FitResult {
  const sample = artificialSample(model, kinds, probabilities, WORKING_SIZE);
  const fit = estimateSample(model, sample, model.response.values);
  const natural = naturalFit(fit);
  const share = model.random.clusterCount / WORKING_SIZE;
  return summarise(
    { ...fit, logLik: share * fit.logLik },
    {
      ...natural,
      covariance: scaled(natural.covariance, 1 / share),
      robust: natural.robust && scaled(natural.robust, 1 / share),
    },
  );
}

function biasOf(
  truths: ReadonlyMap<string, number>,
  ...fits: [FitResult, FitResult]
): Bias[] {
  const [observed, coarsened] = fits.map(parametersOf);
  return observed.map(({ name, estimate }, i) => {
    const truth = truths.get(name) ?? null;
    return {
      name,
      truth,
      observed: truth === null ? null : estimate - truth,
      coarsened: truth === null ? null : coarsened[i].estimate - truth,
    };
  });
}
