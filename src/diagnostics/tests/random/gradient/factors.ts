// The gradient test of nested and crossed factors. For each, the gradient
// function is the mean over its levels of p(uⱼ = u | y) / φ(u).
import { sumLevelRatios } from "../../../../../bindings/tests/level-ratios.js";
import type { Estimate } from "../../../../fit/estimate.js";
import type { Component } from "../../../../model/distributions/distribution.js";
import type { Model } from "../../../../model/model.js";
import { splitParameters } from "../../../../model/parameters.js";
import { isLinear } from "../../../../model/kinds.js";
import { weightedChiSquareUpper } from "../../../../numeric/imhof.js";
import { identity, multiply, submatrix } from "../../../../numeric/matrix.js";
import type { Random } from "../../../../numeric/random.js";
import { sum, zeros } from "../../../../numeric/vector.js";
import {
  type Examination,
  type PreparedTest,
  SINGULAR,
  type Skip,
} from "../../../engine/diagnostic.js";
import { monteCarloP } from "../../../engine/multiplicity.js";
import { factorisationWork } from "../../../engine/work.js";
import { factorCaution } from "./cautions.js";
import { gradientCurves } from "./curves.js";
import {
  type FactorTest,
  type GradientCurve,
  type GradientDetails,
  WEIGHTS_SHOWN,
} from "./details.js";
import {
  factorsOf,
  type GroupingFactor,
  levelPosteriors,
  observedLevels,
  simulatedLevels,
} from "./levels.js";
import {
  correctedWeights,
  gradientCovariance,
} from "./limiting-distributions.js";
import { MIN_LEVELS } from "../../../checks/groups.js";
import {
  averagingNodes,
  type GradientNodes,
  gradientNodes,
  statisticOf,
} from "./nodes.js";

/** Where r varies less than this in a level, the data say next to nothing of its effect. */
const MIN_VARIATION = 1e-9;

interface Tested extends GroupingFactor, GradientNodes {}

export function testFactors(
  model: Model,
): PreparedTest<GradientDetails> | Skip {
  const factors = factorsOf(model.random)
    .filter(({ levels }) => levels >= MIN_LEVELS)
    .map((factor) => ({
      ...factor,
      ...gradientNodes(standardNormal(factor), factor.levels),
    }));
  if (factors.length === 0) {
    return {
      skip: `It needs a grouping factor with ${MIN_LEVELS} levels or more.`,
    };
  }
  return {
    // The first number is the largest T on a common scale; each factor's own T follows.
    measure({ userFit }) {
      const found = factors.map((factor) => measureFactor(userFit, factor));
      const scaled = found.map(({ statistic, scale }) =>
        scale > 0 ? statistic / scale : 0,
      );
      return [Math.max(...scaled), ...found.map(({ statistic }) => statistic)];
    },
    work: () =>
      (isLinear(model) ? 30 : 300) * model.table.rowCount +
      3 * factorisationWork(model) +
      sum(
        factors.map(
          ({ levels, reduced }) => levels * (200 + 5 * reduced.weights.length),
        ),
      ),
    examine: ({ userFit }, random) => examine(userFit, factors, random),
    calibrate: (details, observed, replicates) => ({
      ...details,
      factors: details.factors?.map((test) => {
        const at = 1 + factors.findIndex(({ group }) => group === test.group);
        const defined = replicates.filter((each) => Number.isFinite(each[at]));
        return {
          ...test,
          p: monteCarloP(defined, (each) => each[at] >= observed[at]),
        };
      }),
    }),
  };
}

function standardNormal({ members: { length } }: GroupingFactor): Component[] {
  return [{ logWeight: 0, factor: identity(length), shift: zeros(length) }];
}

/** T, and a rough guide to its size under the model, which is 0 if the effects do not vary. */
function measureFactor(
  fit: Estimate,
  factor: Tested,
): { statistic: number; scale: number } {
  const { levels, reduced } = factor;
  const { sums, variation } = sumLevelRatios(
    levelPosteriors(fit, factor),
    reduced.nodes,
  );
  return {
    statistic: statisticOf(sums, levels, reduced),
    scale: variation > MIN_VARIATION * levels ? variation / levels ** 2 : 0,
  };
}

function examine(
  fit: Estimate,
  factors: readonly Tested[],
  random: Random,
): Examination<GradientDetails> | Skip {
  const found = factors
    .filter((factor) => measureFactor(fit, factor).scale > 0)
    .map((factor) => examineFactor(fit, factor, random));
  if (found.length === 0) return SINGULAR;
  const best = found.reduce((a, b) => (b.test.p < a.test.p ? b : a));
  const { group, statistic, p } = best.test;
  const search =
    found.length > 1 ? `, Bonferroni over ${found.length} factors` : "";
  const caution = found
    .map(({ test, weights, curves }) =>
      factorCaution(fit.model, test.levels, curves.length, weights),
    )
    .find((each) => each !== undefined);
  return {
    statistic,
    references: [
      {
        name: "corrected",
        p: Math.min(found.length * p, 1),
        law: `weighted chi-squared sum, corrected${search}`,
        caution,
      },
    ],
    details: {
      nodes: best.nodes,
      weights: {
        published: [],
        corrected: best.weights.slice(0, WEIGHTS_SHOWN),
      },
      adjusted: { statistic: statistic / sum(best.weights), df: 0 },
      curves: found.flatMap(({ curves }) => curves),
      group,
      factors: found.map(({ test }) => test),
    },
  };
}

function examineFactor(
  fit: Estimate,
  factor: Tested,
  random: Random,
): {
  test: FactorTest;
  nodes: number;
  weights: number[];
  curves: GradientCurve[];
} {
  const { group, levels, members, full, reduced } = factor;
  const posteriors = levelPosteriors(fit, factor);
  const simulated = simulatedLevels(posteriors, random);
  const ratios = simulated.ratios(reduced.nodes);
  const weights = correctedWeights(
    gradientCovariance(simulated, ratios, reduced.weights, levels),
  );
  const { statistic } = measureFactor(fit, factor);

  const part = fit.model.random;
  const { alpha } = splitParameters(fit.model, fit.theta);
  const toUser = submatrix(
    multiply(part.transform, part.factor(alpha)),
    members,
  );
  const curves = gradientCurves(
    {
      effects: members.map((effect, i) => ({
        ...part.effects[effect],
        direction: toUser[i],
      })),
      distribution: full,
      averaging: averagingNodes(standardNormal(factor), levels),
      sumsAt: (nodes) => sumLevelRatios(posteriors, nodes).sums,
      simulated,
      observed: observedLevels(posteriors),
      clusters: levels,
    },
    random,
  );
  const p = weightedChiSquareUpper(statistic, weights);
  return {
    test: { group, levels, statistic, p },
    nodes: reduced.weights.length,
    weights,
    curves,
  };
}
