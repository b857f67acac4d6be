import { expect } from "vitest";
import { parametersOf } from "../../src/fit/result.js";
import { Random } from "../../src/numeric/random.js";
import { range } from "../../src/numeric/vector.js";
import { expectClose } from "../support/close.js";

export const pluck = (items, key) => items.map((item) => item[key]);

export const valuesOf = (model) =>
  Object.fromEntries(
    parametersOf(model).map(({ name, estimate }) => [name, estimate]),
  );

export const codesOf = (model) => pluck(model.notes, "code");

/** A table as row objects, which a test can change. */
export function rowsOf(table) {
  const read = (name) => {
    if (table.kind(name) === "number") return table.numbers(name);
    const { codes, levels } = table.factor(name);
    return Array.from(codes, (code) => levels[code]);
  };
  const columns = table.names.map((name) => [name, read(name)]);
  return range(table.rowCount).map((row) =>
    Object.fromEntries(columns.map(([name, values]) => [name, values[row]])),
  );
}

/**
 * Clusters `g`, crossed with `h`, and a response for every family. The
 * intercept has a skewed distribution; the slopes in t, x, u and v vary too if `slopes`
 * gives their SD. `w` is constant within a cluster.
 */
export function simulatedRows({ clusters, size, slopes = 0, seed = 1 }) {
  const random = new Random(seed);
  return range(clusters).flatMap((g) => {
    const intercept = 0.6 * (random.gamma(2) - 2);
    const b = range(4).map(() => slopes * random.normal());
    return range(size - (g % 2)).map((visit) => {
      const t = (2 * visit) / (size - 1) - 1;
      const [x, u, v] = range(3).map(() => random.normal());
      const h = (g + visit) % 5;
      const eta =
        0.2 +
        intercept +
        0.15 * (h - 2) +
        (0.5 + b[0]) * t +
        (b[1] - 0.3) * x +
        b[2] * u +
        b[3] * v;
      const chance = 1 / (1 + Math.exp(-eta));
      const successes = random.binomial(4 + visit, chance);
      const curve = (10 + 2 * intercept) / (1 + Math.exp(b[0] - 3 * t));
      return withDerivedColumns({
        ...{ g, h, t, x, u, v, w: Number(g % 3 === 0), visit },
        binary: Number(random.uniform() < chance),
        successes,
        failures: 4 + visit - successes,
        count: random.poisson(Math.exp(eta)),
        clumped: random.poisson((Math.exp(eta + 1) * random.gamma(2)) / 2),
        positive: (Math.exp(eta) * random.gamma(4)) / 4,
        duration: random.gamma(8) / 8 / (4 + eta / 2),
        level: 8 + eta + 0.5 * random.normal(),
        growth: curve + 0.25 * curve ** 0.6 * random.normal(),
      });
    });
  });
}

/** Further responses, a weight and an irregular time, all from a row's own draws. */
function withDerivedColumns(row) {
  const { level, clumped, positive, successes, failures, u, v, visit } = row;
  const kept = v > -0.6;
  return {
    ...row,
    share: 1 / (1 + Math.exp(8 - level)),
    rating: [7.3, 8, 8.6].filter((threshold) => level > threshold).length,
    heavy: level + 0.1 * u ** 3,
    sparse: kept ? clumped : 0,
    amount: kept ? positive : 0,
    portion: kept ? 1 / (1 + Math.exp(8 - level)) : 0,
    hits: kept ? successes : 0,
    misses: kept ? failures : successes + failures,
    weight: 1 + (visit % 3),
    time: visit + Math.sin(5 * u),
  };
}

/** Each family with each of its links, and a response of `simulatedRows`. */
export const FAMILIES = [
  ["binary", "binomial", "logit"],
  ["binary", "binomial", "probit"],
  ["binary", "binomial", "cloglog"],
  ["cbind(successes, failures)", "binomial", "logit"],
  ["cbind(successes, failures)", "binomial", "probit"],
  ["cbind(successes, failures)", "binomial", "cloglog"],
  ["count", "poisson", "log"],
  ["clumped", "negative-binomial", "log"],
  ["positive", "gamma", "log"],
  ["duration", "gamma", "inverse"],
  ["level", "gaussian", "identity"],
];

const TRIALS = "cbind(successes, failures)";

/** The families and wrappers whose rows have several predictors, with a response for each. */
export const ROW_MODELS = [
  ["level", { link: "log" }],
  ["level", { weights: "weight", dispersion: "~ x" }],
  ["heavy", { family: "student" }],
  ["heavy", { family: "student", weights: "weight", dispersion: "~ x" }],
  ["positive", { family: "gamma", weights: "weight", dispersion: "~ x" }],
  ["clumped", { family: "negative-binomial", dispersion: "~ x" }],
  ["clumped", { family: "nbinom1", dispersion: "~ x" }],
  ...["logit", "probit", "cloglog"].flatMap((link) => [
    [TRIALS, { family: "beta-binomial", link, dispersion: "~ x" }],
    ["share", { family: "beta", link, dispersion: "~ x" }],
    ["rating", { family: "ordinal", link }],
  ]),
  ...["poisson", "negative-binomial", "nbinom1"].flatMap((family) => [
    ["sparse", { family, zeroInflation: "~ u" }],
    ["sparse", { family, hurdle: "~ u" }],
  ]),
  ["sparse", { family: "nbinom1", zeroInflation: "~ 1", dispersion: "~ x" }],
  ["cbind(hits, misses)", { family: "binomial", zeroInflation: "~ u" }],
  ["cbind(hits, misses)", { family: "beta-binomial", zeroInflation: "~ 1" }],
  ["amount", { family: "gamma", hurdle: "~ u", dispersion: "~ x" }],
  ["portion", { family: "beta", hurdle: "~ u" }],
];

export const GROWTH = {
  formula: "growth ~ top / (1 + exp(middle - rate * t))",
  start: { top: 10, middle: 0.1, rate: 3 },
  param: "top ~ 1 + (1 | g)",
};

export const SOYBEAN = {
  formula: "weight ~ Asym / (1 + exp(rate * (Time/10 - xmid)))",
  start: { Asym: 18, xmid: 5, rate: -1 },
  param: "Asym ~ 1 + (1 | Plot)",
  variance: "power",
  correlation: "ar1",
};

/** Up to the tolerance of the integration, and 1% of a standard error. */
export function expectSameFit(actual, expected) {
  const { converged, singular, observations, clusters, df } = expected;
  expect(actual).toMatchObject({
    converged,
    singular,
    observations,
    clusters,
    df,
  });
  const tolerance = expected.integration.tolerance ?? 1e-6;
  expectClose(actual.logLik, expected.logLik, tolerance, "log-likelihood");
  parametersOf(expected).forEach(({ name, estimate, se }, i) => {
    const other = parametersOf(actual)[i];
    expectClose(other.estimate, estimate, 0.01 * (se ?? 1e-4), name);
    if (se !== null) expectClose(other.se, se, 0.01 * se, `s.e. of ${name}`);
  });
}
