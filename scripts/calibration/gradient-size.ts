/**
 * Measures how often the gradient test's corrected reference distribution
 * rejects a true model, for docs/methods/random-part.md.
 * Arguments choose rows by number.
 */
import {
  correctedWeights,
  gradientCovariance,
} from "../../src/diagnostics/tests/random/gradient/limiting-distributions.js";
import { simulatedClusters } from "../../src/diagnostics/tests/random/gradient/weighted-clusters.js";
import {
  componentsOf,
  densitiesPerNode,
} from "../../src/diagnostics/tests/random/gradient/clusters.js";
import { gradient } from "../../src/diagnostics/tests/random/gradient/index.js";
import { gradientNodes } from "../../src/diagnostics/tests/random/gradient/nodes.js";
import { estimateOf, fit } from "../../src/fit/fitted-model.js";
import type { FitOptions } from "../../src/index.js";
import { weightedChiSquareUpper } from "../../src/numeric/imhof.js";
import { Random } from "../../src/numeric/random.js";
import { mean, range, sum } from "../../src/numeric/vector.js";

const { exp } = Math;

/** The options of `fit`, and a draw given the linear predictor. */
type Response = [
  options: Omit<FitOptions, "formula">,
  draw: (random: Random, eta: number) => number,
];

interface Design {
  response: string;
  /** The standard deviation of the random intercept. */
  sd: number;
  clusters?: number;
  size?: number;
  slope?: boolean;
  runs?: number;
}

const RESPONSES: Record<string, Response> = {
  logit: [
    { family: "binomial" },
    (random, eta) => Number(random.uniform() < 1 / (1 + exp(-eta))),
  ],
  probit: [
    { family: "binomial", link: "probit" },
    (random, eta) => Number(eta + random.normal() > 0),
  ],
  overdispersed: [
    { family: "negative-binomial" },
    (random, eta) => random.poisson((exp(eta + 1) * random.gamma(2)) / 2),
  ],
  poisson: [{ family: "poisson" }, (random, eta) => random.poisson(exp(eta))],
  largeCounts: [
    { family: "poisson" },
    (random, eta) => random.poisson(exp(eta + 3)),
  ],
  gamma: [
    { family: "gamma" },
    (random, eta) => (exp(eta) * random.gamma(3)) / 3,
  ],
  gaussian: [{}, (random, eta) => eta + random.normal()],
};

const DESIGNS: Design[] = [
  { response: "logit", sd: 0.7, size: 4 },
  { response: "probit", sd: 1, size: 6 },
  { response: "overdispersed", sd: 0.7 },
  { response: "poisson", sd: 0.6 },
  { response: "gamma", sd: 0.5 },
  { response: "gaussian", sd: 1 },
  { response: "gaussian", sd: 1, clusters: 30 },
  { response: "logit", sd: 1.5, clusters: 30, size: 100 },
  { response: "largeCounts", sd: 0.7 },
  { response: "gaussian", sd: 5 },
  { response: "gaussian", sd: 1, size: 6, slope: true, runs: 200 },
];

function runOnce(
  { response, sd, clusters = 100, size = 5, slope }: Design,
  random: Random,
): { p: number; spread: number }[] {
  const [options, draw] = RESPONSES[response];
  const rows = range(clusters).flatMap((g) => {
    const [a, b] = [sd * random.normal(), slope ? random.normal() : 0];
    return range(size).map((j) => {
      const [x, t] = [g % 2, (2 * j) / (size - 1) - 1];
      return { g, x, t, y: draw(random, -0.25 + 0.5 * x + (0.5 + b) * t + a) };
    });
  });
  const formula = `y ~ x + t + (${slope ? "t" : 1} | g)`;
  const ml = estimateOf(fit(rows, { formula, ...options }));
  if (ml.singular || !ml.converged || !ml.clusters) return [];
  const test = gradient.prepare(ml.model, {});
  if ("skip" in test) throw new Error(test.skip);
  const [statistic] = test.measure({ ml, userFit: ml });
  const { reduced } = gradientNodes(
    componentsOf(ml),
    densitiesPerNode(ml.model),
  );
  const draws = simulatedClusters(ml, ml.clusters.rule, random);
  const weights = correctedWeights(
    gradientCovariance(
      draws,
      draws.ratios(reduced.nodes),
      reduced.weights,
      clusters,
    ),
  );
  const p = weightedChiSquareUpper(statistic, weights);
  return [{ p, spread: clusters * sum(weights) }];
}

const chosen = process.argv
  .slice(2)
  .map((number) => DESIGNS[Number(number) - 1]);
for (const design of chosen.length > 0 ? chosen : DESIGNS) {
  const runs = range(design.runs ?? 400).flatMap((run) =>
    runOnce(design, new Random(77, run)),
  );
  const rates = [0.01, 0.05].map((level) =>
    mean(runs.map(({ p }) => Number(p <= level))).toFixed(3),
  );
  const spread = mean(runs.map((run) => run.spread)).toPrecision(2);
  console.log(JSON.stringify(design), spread, ...rates);
}
