// White's (1982) test, in the outer-product form of Chesher and Lancaster.
import { Sweep } from "../../../../bindings/tests/cluster-scores.js";
import type { Estimate } from "../../../fit/estimate.js";
import {
  closedFormRule,
  type NamedRule,
} from "../../../fit/integration/rules.js";
import type { Model } from "../../../model/model.js";
import { parameterNames } from "../../../model/parameters.js";
import { isLinear } from "../../../model/kinds.js";
import {
  chiSquareReference,
  type Diagnostic,
  type Examination,
  type Fits,
  isSkip,
  type Skip,
} from "../../engine/diagnostic.js";
import { passWork } from "../../engine/work.js";
import { fittedMeans } from "../fixed/fitted-means.js";
import { clusterScoreTest, regularClusters } from "./requirements.js";

export interface InformationMatrixDetails {
  /** The number of distinct entries in the information matrix. */
  entries: number;
  /**
   * The number of entries that are not linear combinations of the scores and
   * the other entries.
   */
  df: number;
}

/**
 * The cost of the regression grows as the fourth power of the number of
 * parameters.
 */
const MAX_PARAMETERS = 20;
const STEP = 1e-4;
/**
 * A column is dependent if the others leave less than this share of it, which
 * is the error of the finite differences and the quadrature.
 */
const DEPENDENT = 1e-6;

const CAUTION =
  "This distribution rejects a true model far too often, even with thousands of clusters.";

/**
 * Data are sparse if, in over SPARSE_SHARE of the rows, one outcome has an
 * expected count below RARE_EVENT.
 */
const SPARSE_SHARE = 0.05;
const RARE_EVENT = 0.01;
const SPARSE: Skip = {
  skip: "Many rows almost never have one of the outcomes, and then even the bootstrap rejects too seldom. Name the test in --tests to run it.",
};

const NOTHING_LEFT: Skip = {
  skip: "The clusters show too few distinct responses to compare the two information matrices.",
};

/** In a linear model, a single node gives the exact scores. */
function ruleFor({ model }: Estimate): NamedRule | undefined {
  return isLinear(model)
    ? closedFormRule(1, model.random.dimension)
    : undefined;
}

/**
 * The statistic is the explained sum of squares when a column of ones is
 * regressed on the scores and the entries. Reparameterising θ only adds
 * multiples of the scores to the entries, so the statistic is invariant.
 */
function examine({ ml }: Fits): Examination<InformationMatrixDetails> | Skip {
  const clusters = regularClusters(ml);
  if (isSkip(clusters)) return clusters;
  const { likelihood } = clusters;
  const rule = ruleFor(ml) ?? clusters.rule;
  const { theta } = ml;
  const { weights } = likelihood.sample;
  const sweep = Sweep.ofInformation(
    likelihood.units(theta, rule).scores,
    weights,
    STEP,
    (i) => likelihood.units(theta.with(i, theta[i] + STEP), rule).scores,
  );
  const ones = sweep.size - 1;
  const rank = sweep.absorb(0, theta.length, DEPENDENT);
  const df = sweep.absorb(theta.length, ones, DEPENDENT);
  if (df === 0 || rank + df >= weights.length) return NOTHING_LEFT;
  const statistic = likelihood.clusterCount - sweep.remaining()[ones];

  return {
    statistic,
    references: [chiSquareReference(statistic, df, CAUTION)],
    details: { entries: ones - theta.length, df },
  };
}

function tooLarge(model: Model): Skip | undefined {
  const size = parameterNames(model).length;
  const columns = (size * (size + 3)) / 2;
  if (size > MAX_PARAMETERS) {
    return { skip: `It takes at most ${MAX_PARAMETERS} parameters.` };
  }
  if (model.random.clusterCount > columns) return undefined;
  return {
    skip: `With ${size} parameters, it needs more than ${columns} clusters.`,
  };
}

function tooSparse({ ml }: Fits): Skip | undefined {
  if (ml.model.family.support.kind !== "successes") return undefined;
  const { trials } = ml.model.response;
  const rare = fittedMeans(ml, "marginal").filter(
    (mean, row) => trials[row] * Math.min(mean, 1 - mean) < RARE_EVENT,
  );
  return rare.length > SPARSE_SHARE * trials.length ? SPARSE : undefined;
}

function work(fit: Estimate): number {
  const size = fit.theta.length;
  return (
    (size + 1) * passWork(fit, ruleFor(fit)) +
    (fit.model.random.clusterCount * size ** 4) / 8
  );
}

const test = clusterScoreTest("information-matrix", examine, work, tooLarge);

export const informationMatrix: Diagnostic<
  "information-matrix",
  InformationMatrixDetails
> = {
  ...test,
  prepare(model, settings) {
    const prepared = test.prepare(model, settings);
    if (isSkip(prepared)) return prepared;
    return { ...prepared, notByDefault: (fits) => fits && tooSparse(fits) };
  },
};
