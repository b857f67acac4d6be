// The gradient-function test of Drikvandi, Verbeke and Molenberghs (2017).
import type { ClusterFit, Estimate } from "../../../../fit/estimate.js";
import type { DistributionNodes } from "../../../../model/distributions/nodes.js";
import { weightedChiSquareUpper } from "../../../../numeric/imhof.js";
import type { Random } from "../../../../numeric/random.js";
import { chiSquareUpper } from "../../../../numeric/tails.js";
import { dot, sum } from "../../../../numeric/vector.js";
import {
  type Diagnostic,
  type Examination,
  type Fits,
  isSkip,
  NEEDS_CLUSTERS,
  SINGULAR,
  type Skip,
} from "../../../engine/diagnostic.js";
import { correctedCaution, PUBLISHED_CAUTION } from "./cautions.js";
import { gradientCurves, type CurveInputs } from "./curves.js";
import type { GradientDetails } from "./details.js";
import { observedClusters, simulatedClusters } from "./weighted-clusters.js";
import {
  correctedWeights,
  gradientCovariance,
  publishedWeights,
} from "./limiting-distributions.js";
import { averagingNodes, gradientNodes } from "./nodes.js";

const WEIGHTS_SHOWN = 20;

/**
 * A mixture whose components have shrunk to points has T = 0 by its score
 * equations. That is a valid value for a replicate, so it is measured here,
 * although `examine` skips an observed fit that is singular.
 */
function clustersOf({
  clusters,
  singular,
  model,
}: Estimate): ClusterFit | Skip {
  if (singular && model.random.distribution.kind !== "mixture") return SINGULAR;
  return clusters ?? NEEDS_CLUSTERS;
}

/** Δ(b) = Σ f(yᵢ | b) / f(yᵢ | G) / N, and T = ∫ (Δ - 1)² dG of equation (5). */
function gradientAt(
  fit: Estimate,
  clusters: ClusterFit,
  { nodes, weights }: DistributionNodes,
  withSlopes = false,
): { gradient: Float64Array; statistic: number; slopes: Float64Array[] } {
  const { likelihood } = clusters;
  const count = likelihood.clusterCount;
  const { sums, slopes } = likelihood.ratios(fit.theta, clusters, nodes, {
    slopes: withSlopes,
  });
  const gradient = sums.map((total) => total / count);
  const squares = gradient.map((value) => (value - 1) ** 2);
  return { gradient, statistic: dot(weights, squares), slopes };
}

function measure({ ml }: Fits): number[] {
  const clusters = clustersOf(ml);
  if (isSkip(clusters)) return [NaN];
  return [gradientAt(ml, clusters, gradientNodes(ml).reduced).statistic];
}

function examine(
  { ml }: Fits,
  random: Random,
): Examination<GradientDetails> | Skip {
  const clusters = ml.singular ? SINGULAR : clustersOf(ml);
  if (isSkip(clusters)) return clusters;
  const count = clusters.likelihood.clusterCount;
  const { full, reduced } = gradientNodes(ml);
  const atFull = gradientAt(ml, clusters, full, true);
  const at = (distribution: DistributionNodes): typeof atFull =>
    distribution === full ? atFull : gradientAt(ml, clusters, distribution);
  const { statistic, slopes } = atFull;

  const published = publishedWeights(
    slopes,
    full.weights,
    count,
    ml.covariance,
  );
  const df = ml.theta.length - ml.flat.length;
  const adjusted = (df * statistic) / sum(published) || 0;

  const draws = simulatedClusters(ml, clusters.rule, random);
  const ratios = draws.ratios(reduced.nodes);
  const corrected = correctedWeights(
    gradientCovariance(draws, ratios, reduced.weights, count),
  );
  const inputs: CurveInputs = {
    distribution: full,
    averaging: averagingNodes(ml),
    gradientAt: (nodes) => {
      const { sums } = clusters.likelihood.ratios(ml.theta, clusters, nodes);
      return sums.map((total) => total / count);
    },
    simulated: draws,
    observed: observedClusters(ml, clusters.rule, random),
    clusters: count,
  };
  return {
    statistic,
    references: [
      {
        name: "corrected",
        p: weightedChiSquareUpper(at(reduced).statistic, corrected),
        law: "weighted chi-squared sum, corrected",
        caution: correctedCaution(ml, clusters, corrected),
      },
      {
        name: "published",
        p: weightedChiSquareUpper(statistic, published),
        law: "weighted chi-squared sum, as published",
        caution: PUBLISHED_CAUTION,
      },
      {
        name: "adjusted",
        p: chiSquareUpper(adjusted, df),
        law: `chi-squared(${df}) for T*`,
        caution: PUBLISHED_CAUTION,
      },
    ],
    details: {
      nodes: full.weights.length,
      weights: { published, corrected: corrected.slice(0, WEIGHTS_SHOWN) },
      adjusted: { statistic: adjusted, df },
      curves: gradientCurves(ml.model, inputs, random),
    },
  };
}

export const gradient: Diagnostic<"gradient", GradientDetails> = {
  id: "gradient",
  part: "random",
  prepare: ({ random }) =>
    random.oneFactor ? { measure, examine } : NEEDS_CLUSTERS,
};
