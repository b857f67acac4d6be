// Tchetgen and Coull's (2006) test. Conditional estimates are consistent for
// any distribution of the random intercept, so they differ systematically from
// the marginal ones only if the assumed distribution is wrong.
import type { ConditionalDesign } from "../../../../../bindings/tests/conditional.js";
import type { Estimate } from "../../../../fit/estimate.js";
import { maximise } from "../../../../fit/search/optimise/maximise.js";
import {
  invertInformation,
  isUndetermined,
} from "../../../../fit/inference/uncertainty.js";
import type { Model } from "../../../../model/model.js";
import { eigen } from "../../../../numeric/eigen.js";
import {
  apply,
  type Matrix,
  multiply,
  plusMatrix,
  quadraticForm,
  sandwich,
} from "../../../../numeric/matrix.js";
import { dot, isAlways, plus, sum } from "../../../../numeric/vector.js";
import {
  chiSquareReference,
  type Diagnostic,
  type Examination,
  isSkip,
  NEEDS_CLUSTERS,
  type Skip,
} from "../../../engine/diagnostic.js";
import {
  differenceVariance,
  type Discrepancy,
  discrepancy,
} from "../discrepancy.js";
import { regularClusters } from "../requirements.js";
import { conditionalDesign, conditionalLikelihood } from "./likelihood.js";
import {
  isBalanced,
  type WithinDesign,
  withinDesign,
} from "./within-design.js";

/** The recursion's work grows with the square of a cluster's trials. */
const MAX_TRIALS = 200;

const CAUTION =
  "The variance of the difference is poorly estimated when clusters have similar covariates, so this distribution can be far off.";

const NO_MAXIMUM: Skip = {
  skip: "The conditional likelihood has no finite maximum: too few clusters have responses that vary.",
};
const BALANCED: Skip = {
  skip: "With the same covariates in every cluster, the two estimates hardly differ, and even the bootstrap can reject too seldom. Name the test in --tests to run it.",
};
const NO_DIFFERENCE: Skip = {
  skip: "The conditional and the marginal estimates cannot differ, as every cluster has the same covariates.",
};

export interface ConditionalDetails {
  df: number;
  /**
   * How the variance of the difference was estimated: from the two information
   * matrices, or from each cluster's influence.
   */
  variance: "information" | "influence";
  /**
   * The statistic with the influence variance, by which the bootstrap ranks
   * data sets. The other variance is so often near 0 that it would leave little
   * power.
   */
  influenceStatistic: number;
  /** The coefficients of the terms that vary within clusters. */
  coefficients: {
    name: string;
    marginal: { estimate: number; se: number };
    /** Null where the clusters whose responses vary do not determine it. */
    conditional: { estimate: number; se: number } | null;
  }[];
}

export const conditional: Diagnostic<"conditional", ConditionalDetails> = {
  id: "conditional",
  part: "random",
  prepare(model) {
    const refusal = whyNot(model);
    if (refusal) return refusal;
    const within = withinDesign(model);
    if (within.names.length === 0) {
      return { skip: "No fixed term varies within clusters." };
    }
    const design = conditionalDesign(model, within);
    const most = design.binomial?.most ?? 0;
    if (most > MAX_TRIALS) {
      return {
        skip: `It takes clusters of at most ${MAX_TRIALS} trials, and the largest has ${most}.`,
      };
    }
    return {
      notByDefault: () => (isBalanced(model, within) ? BALANCED : undefined),
      measure({ ml }) {
        const examination = compare(ml, within, design);
        return [
          isSkip(examination) ? NaN : examination.details.influenceStatistic,
        ];
      },
      // The recursion takes each outcome of a row with each total of its cluster.
      work: () =>
        2e5 +
        (model.table.rowCount + sum(model.response.trials)) *
          (1 + most) *
          (design.columns.length + 1) ** 2,
      examine: ({ ml }) => compare(ml, within, design),
    };
  },
};

function whyNot({ family, random, specification }: Model): Skip | undefined {
  if (!random.oneFactor) return NEEDS_CLUSTERS;
  if (specification.link !== family.canonicalLink) {
    return {
      skip: `It needs a logistic or a Poisson model${family.zeroModel ? ", with no model for zeros" : ""}.`,
    };
  }
  const [z] = random.columns;
  if (random.dimension === 1 && isAlways(z, z[0])) {
    return undefined;
  }
  return {
    skip: "It needs a random intercept alone: conditioning on each cluster's total does not remove a random slope.",
  };
}

function compare(
  fit: Estimate,
  within: WithinDesign,
  design: ConditionalDesign,
): Examination<ConditionalDetails> | Skip {
  const clusters = regularClusters(fit);
  if (isSkip(clusters)) return clusters;
  const { unitOf } = fit;
  if (!unitOf) return NEEDS_CLUSTERS;
  const marginal = {
    gamma: apply(within.fromTheta, fit.theta),
    covariance: sandwich(within.fromTheta, fit.covariance),
  };
  const { point, information, converged } = maximise(
    conditionalLikelihood(design, clusters.likelihood.sample),
    marginal.gamma,
  );
  const { covariance, flat } = invertInformation(information);
  // Directions in which the conditional likelihood is flat are left out of the
  // comparison.
  const axes = eigen(information).vectors.slice(flat.length);
  if (!converged || axes.length === 0) return NO_MAXIMUM;
  const discrepancyWith = (variance: Matrix): Discrepancy =>
    discrepancy(
      apply(axes, plus(point.theta, marginal.gamma, -1)),
      sandwich(axes, variance),
      sandwich(axes, covariance),
    );
  const plain = discrepancyWith(
    plusMatrix(covariance, marginal.covariance, -1),
  );
  const map = multiply(within.fromTheta, fit.covariance);
  const byInfluence = discrepancyWith(
    differenceVariance(
      { map: covariance, scores: point.scores, unitOf },
      { map, scores: clusters.scores, unitOf },
    ),
  );
  const { value, rank } = plain.definite ? plain : byInfluence;
  if (rank === 0) return NO_DIFFERENCE;

  const coefficients = within.toUser.map((row, i) => ({
    name: within.names[i],
    marginal: combination(row, marginal.gamma, marginal.covariance),
    conditional: isUndetermined(flat, row)
      ? null
      : combination(row, point.theta, covariance),
  }));

  return {
    statistic: value,
    references: [chiSquareReference(value, rank, CAUTION)],
    details: {
      df: rank,
      variance: plain.definite ? "information" : "influence",
      influenceStatistic: byInfluence.value,
      coefficients,
    },
  };
}

function combination(
  weights: readonly number[],
  gamma: readonly number[],
  covariance: Matrix,
): { estimate: number; se: number } {
  const variance = quadraticForm(covariance, weights);
  return { estimate: dot(weights, gamma), se: Math.sqrt(variance) };
}
