// The gradient test of independent clusters, where Δ(b) = Σ f(yᵢ | b) / f(yᵢ | G) / N.
import type { ClusterFit, Estimate } from "../../../../fit/estimate.js";
import type { Component } from "../../../../model/distributions/distribution.js";
import type { Model } from "../../../../model/model.js";
import { splitParameters } from "../../../../model/parameters.js";
import { hasClosedForm } from "../../../../model/kinds.js";
import { weightedChiSquareUpper } from "../../../../numeric/imhof.js";
import type { Random } from "../../../../numeric/random.js";
import { chiSquareUpper } from "../../../../numeric/tails.js";
import { sum } from "../../../../numeric/vector.js";
import {
  type Examination,
  type Fits,
  isSkip,
  NEEDS_CLUSTERS,
  type PreparedTest,
  SINGULAR,
  type Skip,
} from "../../../engine/diagnostic.js";
import { rankingRule } from "../../../engine/ranking-fits.js";
import { correctedCaution, PUBLISHED_CAUTION } from "./cautions.js";
import { type CurveInputs, gradientCurves } from "./curves.js";
import { type GradientDetails, WEIGHTS_SHOWN } from "./details.js";
import {
  correctedWeights,
  gradientCovariance,
  publishedWeights,
} from "./limiting-distributions.js";
import { averagingNodes, gradientNodes, statisticOf } from "./nodes.js";
import {
  observedClusters,
  ratioWork,
  simulatedClusters,
} from "./weighted-clusters.js";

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

export function componentsOf({ model, theta }: Estimate): Component[] {
  return model.random.components(splitParameters(model, theta).alpha);
}

/** With normal errors a cluster's density is quadratic in b, so a node need not visit its rows. */
export function densitiesPerNode(model: Model): number {
  return hasClosedForm(model)
    ? model.random.clusterCount
    : model.table.rowCount;
}

/** The ranking statistic, on the reduced nodes. */
function measure({ ml }: Pick<Fits, "ml">): number[] {
  const clusters = clustersOf(ml);
  if (isSkip(clusters)) return [NaN];
  const { likelihood } = clusters;
  const { reduced } = gradientNodes(
    componentsOf(ml),
    densitiesPerNode(ml.model),
  );
  const { sums } = likelihood.ratios(ml.theta, clusters, reduced.nodes);
  return [statisticOf(sums, likelihood.clusterCount, reduced)];
}

function examine(
  { ml }: Fits,
  random: Random,
): Examination<GradientDetails> | Skip {
  const clusters = ml.singular ? SINGULAR : clustersOf(ml);
  if (isSkip(clusters)) return clusters;
  const { likelihood } = clusters;
  const count = likelihood.clusterCount;
  const components = componentsOf(ml);
  const densities = densitiesPerNode(ml.model);
  const { full, reduced } = gradientNodes(components, densities);
  const { sums, slopes } = likelihood.ratios(ml.theta, clusters, full.nodes, {
    slopes: true,
  });
  const statistic = statisticOf(sums, count, full);

  const published = publishedWeights(
    slopes,
    full.weights,
    count,
    ml.covariance,
  );
  const df = ml.theta.length - ml.flat.length;
  const adjusted = (df * statistic) / sum(published) || 0;

  const rule = rankingRule(ml, clusters);
  const draws = simulatedClusters(ml, rule, random);
  const ratios = draws.ratios(reduced.nodes);
  const corrected = correctedWeights(
    gradientCovariance(draws, ratios, reduced.weights, count),
  );
  const { effects, transform } = ml.model.random;
  const inputs: CurveInputs = {
    effects: effects.map((effect, i) => ({
      ...effect,
      direction: transform[i],
    })),
    distribution: full,
    averaging: averagingNodes(components, densities),
    sumsAt: (nodes) => likelihood.ratios(ml.theta, clusters, nodes).sums,
    simulated: draws,
    observed: observedClusters(ml, rule, random),
    clusters: count,
  };
  return {
    statistic,
    references: [
      {
        name: "corrected",
        p: weightedChiSquareUpper(measure({ ml })[0], corrected),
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
      curves: gradientCurves(inputs, random),
    },
  };
}

function work({ ml }: Fits): number {
  const { model } = ml;
  const densities = densitiesPerNode(model);
  const { weights } = gradientNodes(componentsOf(ml), densities).reduced;
  const each = hasClosedForm(model) ? 6 : ratioWork(model) / 2;
  return 50 * model.table.rowCount + densities * weights.length * each;
}

export const testClusters: PreparedTest<GradientDetails> = {
  measure,
  work,
  examine,
};
