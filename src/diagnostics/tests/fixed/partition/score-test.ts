import type { Estimate } from "../../../../fit/estimate.js";
import { memoise } from "../../../../memoise.js";
import { eigen } from "../../../../numeric/eigen.js";
import {
  apply,
  gram,
  isFiniteMatrix,
  type Matrix,
  tabulate,
} from "../../../../numeric/matrix.js";
import {
  combine,
  dot,
  multiplyRows,
  pick,
  plus,
  sum,
} from "../../../../numeric/vector.js";
import { type Groups, oneGroup, sumByGroup } from "../groups.js";
import type { OffsetInformation } from "./information.js";
import { offsetScores } from "./offsets.js";

export interface ScoreTest {
  readonly statistic: number;
  /** 0 if the model's own columns span the added ones. */
  readonly df: number;
  /** Each added column's score divided by its SD, or NaN if the SD is 0. */
  readonly standardised: number[];
}

/** Relative to the diagonal of K'ΩK, a smaller eigenvalue counts as 0. */
const RANK_TOLERANCE = 1e-8;
/**
 * A cap on the share of the information about the variances that the added
 * columns may explain. It is exceeded only by the observed information of a
 * model that fits very badly.
 */
const MAX_SHARED = 0.5;

/** Score tests of columns added to the fixed part of one fit. */
class Scorer {
  private readonly information: OffsetInformation;
  /** The columns of X, transformed so that X'ΩX = I; `weightedBasis` is ΩX. */
  private readonly basis: Float64Array[] = [];
  private readonly weightedBasis: Float64Array[] = [];
  /**
   * The scores and the cross-information are both adjusted for the estimation
   * of β.
   */
  private readonly scores: Float64Array;
  private readonly crossInformation: Float64Array[];

  constructor(private readonly fit: Estimate) {
    const { scores, information, crossInformation } = offsetScores(fit);
    this.information = information;
    for (const column of fit.model.fixed.columns) this.addToBasis(column);
    const efficient = (values: Float64Array): Float64Array =>
      subtractProjection(values, this.weightedBasis, this.basis);
    this.scores = efficient(scores);
    this.crossInformation = crossInformation.map(efficient);
  }

  /** (I - H) d, the residual of generalised least squares on X. */
  residualise(column: Float64Array): Float64Array {
    return subtractProjection(column, this.basis, this.weightedBasis);
  }

  /**
   * The statistic r'D⁻r of equations (11) and (14). Column g of K is x in group
   * g and 0 elsewhere.
   */
  test(x: Float64Array, groups = oneGroup(x.length)): ScoreTest {
    const unadjusted = this.information.between(groups, x);
    const explained = this.weightedBasis.map((weighted) =>
      sumByGroup(groups, x, weighted),
    );
    const scales = unadjusted.map((row, i) =>
      row[i] > 0 ? row[i] ** -0.5 : 0,
    );
    const covariance = tabulate(groups.count, groups.count, (i, j) => {
      let entry = unadjusted[i][j];
      for (const sums of explained) entry -= sums[i] * sums[j];
      return entry * (scales[i] * scales[j]);
    });
    if (!isFiniteMatrix(covariance)) {
      return { statistic: NaN, df: 0, standardised: scales.fill(NaN) };
    }

    const { values, vectors } = eigen(covariance);
    const whitener = vectors
      .map((vector, k) =>
        vector.map((v, i) => (v * scales[i]) / Math.sqrt(values[k])),
      )
      .filter((_, k) => values[k] > RANK_TOLERANCE);
    const whiten = (byRow: Float64Array): number[] =>
      apply(whitener, sumByGroup(groups, x, byRow));
    const totals = sumByGroup(groups, x, this.scores);
    const scores = apply(whitener, totals);
    const crossInformation = this.scoreRegressionSlopes(x, groups).map(
      (slope, k) => plus(whiten(this.crossInformation[k]), scores, -slope),
    );
    return {
      statistic: dot(scores, scores) + varianceTerm(scores, crossInformation),
      df: scores.length,
      standardised: covariance.map((row, i) =>
        row[i] > RANK_TOLERANCE
          ? (totals[i] * scales[i]) / Math.sqrt(row[i])
          : NaN,
      ),
    };
  }

  private addToBasis(column: Float64Array): void {
    const residual = this.residualise(column);
    const weighted = this.information.times(residual);
    const norm = dot(residual, weighted);
    // Separation leaves a coefficient with no information.
    if (!(norm > 0)) return;
    this.basis.push(residual.map((value) => value / Math.sqrt(norm)));
    this.weightedBasis.push(weighted.map((value) => value / Math.sqrt(norm)));
  }

  /**
   * The observed cross-information contains a multiple of the score itself.
   * That has mean 0, but would inflate every large statistic. This estimates
   * the multiples by regression across clusters, so that they can be
   * subtracted.
   */
  private scoreRegressionSlopes(x: Float64Array, groups: Groups): number[] {
    if (this.crossInformation.length === 0) return [];
    const { codes, levels } = this.fit.model.random.clusters;
    const cells = new Int32Array(codes.length);
    for (let row = 0; row < cells.length; row++) {
      cells[row] = codes[row] * groups.count + groups.codes[row];
    }
    const totals = sumByGroup(
      { count: levels.length * groups.count, codes: cells },
      x,
      this.scores,
    );
    const regressor = multiplyRows(x, pick(totals, cells));
    const squares = dot(regressor, this.scores);
    return this.crossInformation.map(
      (byRow) => dot(regressor, byRow) / squares,
    );
  }
}

/** values - Σ along × (duals'values) */
function subtractProjection(
  values: Float64Array,
  along: readonly Float64Array[],
  duals: readonly Float64Array[],
): Float64Array {
  return combine(
    values,
    along,
    duals.map((dual) => -dot(dual, values)),
  );
}

/**
 * The increase in the statistic from estimating the variances, u'(I - C C')⁻¹u
 * - u'u, by Woodbury's identity.
 */
function varianceTerm(scores: number[], crossInformation: Matrix): number {
  const shared = gram(crossInformation);
  if (!isFiniteMatrix(shared)) return NaN;
  const { values, vectors } = eigen(shared);
  const projections = apply(vectors, apply(crossInformation, scores));
  return sum(
    projections.map(
      (projection, k) =>
        projection ** 2 / (1 - Math.min(values[k], MAX_SHARED)),
    ),
  );
}

export const scorerOf = memoise((fit: Estimate) => new Scorer(fit));
