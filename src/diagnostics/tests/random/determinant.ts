// The determinant tests of Alonso, Litière and Molenberghs (2008).
import type { Estimate } from "../../../fit/estimate.js";
import { memoise } from "../../../memoise.js";
import { naturalJacobian } from "../../../model/parameters.js";
import { invert } from "../../../numeric/eigen.js";
import {
  cholesky,
  type Matrix,
  sandwich,
  trace,
  transpose,
  weightedOuterSum,
} from "../../../numeric/matrix.js";
import { dot, sum } from "../../../numeric/vector.js";
import {
  chiSquareReference,
  type Diagnostic,
  isSkip,
  type Skip,
} from "../../engine/diagnostic.js";
import { clusterScoreTest, regularClusters } from "./requirements.js";

export interface DeterminantDetails {
  /** δ, which is 0 under the model; for `determinant`, 1. */
  delta: number;
}

/** How the information A and the scores' outer products B differ. */
interface Mismatch {
  readonly clusters: number;
  readonly parameters: number;
  /** log |B| / |A| */
  readonly logRatio: number;
  /** tr B / tr A */
  readonly traceRatio: number;
  /** σ = Σ (γₖ / Σγ - 1)², over the eigenvalues γ of A. */
  readonly sigma: number;
}

const TOO_FEW: Skip = {
  skip: "The clusters' scores are linearly dependent: there are too few distinct clusters for so many parameters.",
};

/**
 * If the ratio of two Cholesky pivots is below this, B is singular up to the
 * optimiser's error.
 */
const DEPENDENT = 1e-7;

/** log |B| / |A|, or NaN if B is singular. */
function logDeterminantRatio(b: Matrix, a: Matrix): number {
  const [numerator, denominator] = [b, a].map(cholesky);
  if (!numerator || !denominator) return NaN;
  const ratios = numerator.map((row, i) => (row[i] / denominator[i][i]) ** 2);
  return Math.min(...ratios) > DEPENDENT ? sum(ratios.map(Math.log)) : NaN;
}

/**
 * The ratio of determinants does not depend on the parameterisation. The traces
 * do, and are taken on the scale of the reported parameters.
 */
function compare(fit: Estimate): Mismatch | Skip {
  const clusters = regularClusters(fit);
  if (isSkip(clusters)) return clusters;
  const { weights } = clusters.likelihood.sample;
  const outer = weightedOuterSum(clusters.scores, weights);
  const logRatio = logDeterminantRatio(outer, fit.information);
  // The scores sum to 0, so the rank of B is less than the number of distinct
  // clusters.
  if (weights.length <= outer.length || Number.isNaN(logRatio)) return TOO_FEW;
  const toNatural = transpose(invert(naturalJacobian(fit.model, fit.theta)));
  const a = sandwich(toNatural, fit.information);
  const squares = sum(a.map((row) => dot(row, row)));
  return {
    clusters: clusters.likelihood.clusterCount,
    parameters: a.length,
    logRatio,
    traceRatio: trace(sandwich(toNatural, outer)) / trace(a),
    sigma: squares / trace(a) ** 2 - 2 + a.length,
  };
}

const mismatchOf = memoise(compare);

const CAUTION =
  "This distribution assumes normal scores, and can reject a true model far too often.";

/** A third of the sum of the scores' outer products, which the three tests share. */
function work({ model, theta }: Estimate): number {
  return (model.random.clusterCount + 1000) * theta.length ** 2;
}

/** The statistic is N (δ - expected)² / (2 divisor). */
function determinantTest<Id extends string>(
  id: Id,
  deviation: (
    found: Mismatch,
  ) => [delta: number, expected: number, divisor: number],
): Diagnostic<Id, DeterminantDetails> {
  return clusterScoreTest(
    id,
    ({ ml }) => {
      const found = mismatchOf(ml);
      if (isSkip(found)) return found;
      const [delta, expected, divisor] = deviation(found);
      const statistic =
        (found.clusters * (delta - expected) ** 2) / (2 * divisor);

      return {
        statistic,
        references: [chiSquareReference(statistic, 1, CAUTION)],
        details: { delta },
      };
    },
    work,
  );
}

/** Equations (7), (8) and (10). */
export const determinantTests = [
  determinantTest("determinant-log", ({ logRatio, parameters }) => [
    logRatio,
    0,
    parameters,
  ]),
  determinantTest("determinant", ({ logRatio, parameters }) => [
    Math.exp(logRatio),
    1,
    parameters,
  ]),
  determinantTest("determinant-trace", ({ logRatio, traceRatio, sigma }) => [
    traceRatio - Math.exp(logRatio),
    0,
    sigma,
  ]),
] as const;
