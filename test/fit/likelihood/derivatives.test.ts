// Analytic scores and Hessians against finite differences, away from the optimum.
import { describe, expect, it } from "vitest";
import { toTable } from "../../../src/data/table.js";
import { ClusterLikelihood } from "../../../src/fit/likelihood/clusters.js";
import { SparseLikelihood } from "../../../src/fit/likelihood/sparse.js";
import {
  adaptiveGrid,
  adaptiveSequence,
  hermiteRule,
  sharedGrid,
} from "../../../src/fit/integration/rules.js";
import { defaultStart } from "../../../src/fit/search/start.js";
import { buildModel } from "../../../src/model/build.js";
import { mergeSample } from "../../../src/model/clusters.js";
import { coarsenModel, coarsenResponse } from "../../../src/model/variants.js";
import { differentiate } from "../../../src/numeric/differences.js";
import { transpose } from "../../../src/numeric/matrix.js";
import { expectClose, relative } from "../../support/close.js";
import { FAMILIES, GROWTH, ROW_MODELS, simulatedRows } from "../support.js";

const table = toTable(simulatedRows({ clusters: 7, size: 6, slopes: 0.3 }));

function setUp(options) {
  const model = buildModel(table, options);
  const { theta } = defaultStart(model, model.response.values);
  return {
    model,
    theta: theta.map((value, i) => value + 0.06 * Math.sin(1 + 2 * i)),
  };
}

function likelihoodOf(model, kind) {
  const { values } = model.response;
  if (!kind) return new ClusterLikelihood(model, mergeSample(model, values));
  const subgroups = table.numbers("visit").map((visit) => visit % 2);
  const coarsened = coarsenModel(model, { kind, subgroups });
  const response = coarsenResponse(model, { kind, subgroups }, values);
  return new ClusterLikelihood(coarsened, mergeSample(coarsened, response));
}

function rulesFor({ random: { dimension, distribution } }) {
  const counts = distribution.kind === "snp" ? [3, 6] : [1, 2, 3, 6];
  const rules = counts.map((points) => hermiteRule(points, dimension));
  if (dimension > 2) {
    return [...rules.slice(0, 2), adaptiveSequence(64, dimension)];
  }
  rules.push(hermiteRule(7, dimension, false), adaptiveGrid(12, dimension));
  // More nodes than one block holds.
  return dimension === 1 ? [...rules, sharedGrid(301, 1.5)] : rules;
}

/** Densities without a GLM's higher derivatives take those by differences. */
function expectScores(options, coarsening, tolerance = 1e-6) {
  const { model, theta } = setUp(options);
  const likelihood = likelihoodOf(model, coarsening);
  for (const rule of rulesFor(model)) {
    const label = `${rule.name} of ${rule.logWeights.length}`;
    const { logs, scores } = likelihood.units(theta, rule);
    expectClose(logs, likelihood.logs(theta, rule), 1e-9, label);
    const slopes = differentiate(
      (at) => likelihood.logs(at, rule),
      theta,
      3e-5,
    );
    expectClose(
      scores,
      transpose(slopes).flat(),
      relative(tolerance, 1),
      label,
    );
  }
}

const STENCIL = 5e-5;

describe.each(FAMILIES)("%s, %s with the %s link", (response, family, link) => {
  const options = (terms) => ({
    formula: `${response} ~ t + x + offset(u / 20) + ${terms}`,
    family,
    link,
  });

  it.each(["(1 | g)", "(0 + t | g)", "(t | g)", "(t || g)", "(t + x + v | g)"])(
    "has each cluster's score under every rule for %s",
    (terms) => expectScores(options(terms)),
  );

  it.each(["(1 | g)", "(t | g)"])("has the Hessian for %s", (terms) => {
    const { model, theta } = setUp(options(terms));
    const { dimension } = model.random;
    const likelihood = likelihoodOf(model);
    // With the inverse link, the density ends where the mean turns negative.
    const points = link === "inverse" ? 150 : 40;
    for (const rule of [
      hermiteRule(9, dimension, false),
      hermiteRule(points, dimension),
    ]) {
      const objective = likelihood.objective(rule);
      const descent = (at) => objective(at, false).gradient.map((x) => -x);
      expectClose(
        objective(theta, true).information,
        differentiate(descent, theta, 1e-5),
        relative(rule.adaptive ? 1e-4 : 1e-6, 1),
        rule.name,
      );
    }
  });

  it("calls a Hessian exact only where it is", () => {
    const { model, theta } = setUp(options("(1 | g)"));
    const likelihood = likelihoodOf(model);
    const claims = [3, 5, 8, 12, 20, 60].filter((points) => {
      const objective = likelihood.objective(hermiteRule(points, 1));
      const { information, exact } = objective(theta, true);
      if (!exact) return false;
      const descent = (at) => objective(at, false).gradient.map((x) => -x);
      const measured = differentiate(descent, theta, 1e-5);
      expectClose(information, measured, relative(1e-3, 1), `${points} nodes`);
      return true;
    });
    expect(claims).toContain(60);
  });

  it.each(["(t | g) + (1 | h)", "(1 | w/g)"])(
    "has the gradient of the sparse Laplace likelihood for %s",
    (terms) => {
      const { model, theta } = setUp(options(terms));
      const likelihood = new SparseLikelihood(model, model.response.values);
      const restrictable = family === "gaussian" || family === "binomial";
      for (const restricted of restrictable ? [false, true] : [false]) {
        const objective = likelihood.objective(restricted);
        expectClose(
          objective(theta, false).gradient,
          differentiate(
            (at) => [objective(at, false).value],
            theta,
            3e-5,
          ).flat(),
          relative(1e-6, 1),
        );
      }
    },
  );

  it("has one Laplace likelihood, by clusters or by the sparse factor", () => {
    const { model, theta } = setUp({
      ...options("(t | g)"),
      randomVariance: "~ w",
    });
    const sparse = new SparseLikelihood(model, model.response.values);
    const [first, second] = [
      likelihoodOf(model).objective(hermiteRule(1, 2)),
      sparse.objective(false),
    ].map((objective) => objective(theta, false));
    expectClose(first.value, second.value, 1e-8);
    expectClose(first.gradient, second.gradient, 1e-6);
  });
});

describe.each(ROW_MODELS)("%s with %o", (response, options) => {
  const withTerms = (terms) => ({
    ...options,
    formula: `${response} ~ t + x + ${terms}`,
  });

  it.each(["(1 | g)", "(t | g)"])("has each cluster's score for %s", (terms) =>
    expectScores(withTerms(terms), undefined, 1e-5),
  );

  it("has the Hessian, unless it has thresholds", () => {
    const { model, theta } = setUp(withTerms("(t | g)"));
    const objective = likelihoodOf(model).objective(hermiteRule(9, 2, false));
    const { information } = objective(theta, true);
    if (options.family === "ordinal") {
      expect(information).toBeUndefined();
      return;
    }
    const descent = (at) => objective(at, false).gradient.map((x) => -x);
    expectClose(
      information,
      differentiate(descent, theta, 1e-5),
      relative(1e-5, 1),
    );
  });

  it("has the gradient of the sparse Laplace likelihood", () => {
    const { model, theta } = setUp(withTerms("(t | g) + (1 | h)"));
    const objective = new SparseLikelihood(
      model,
      model.response.values,
    ).objective(false);
    const slopes = differentiate(
      (at) => [objective(at, false).value],
      theta,
      1e-5,
    );
    expectClose(
      objective(theta, false).gradient,
      slopes.flat(),
      relative(1e-5, 1),
    );
  });
});

describe("the logistic intercept", () => {
  const options = { formula: "binary ~ t + x + (1 | g)", family: "binomial" };

  function expectHessian(model, theta, rule) {
    const objective = likelihoodOf(model).objective(rule);
    const descent = (at) => objective(at, false).gradient.map((x) => -x);
    const { information, exact } = objective(theta, true);
    expect(exact).toBe(true);
    expectClose(
      information,
      differentiate(descent, theta, 1e-5),
      relative(1e-6, 1),
      `${rule.name} of ${rule.logWeights.length}`,
    );
  }

  it.each([0, 0.7, -2, 6])(
    "has any rule's own Hessian at an SD of %d",
    (sd) => {
      const { model, theta } = setUp(options);
      for (const points of [1, 2, 3, 6, 25]) {
        expectHessian(model, theta.with(-1, sd), hermiteRule(points, 1));
      }
      expectHessian(model, theta.with(-1, sd), adaptiveGrid(12, 1));
    },
  );

  it("has it for merged clusters, and a constant that is not 1", () => {
    const rows = simulatedRows({ clusters: 60, size: 2 });
    const model = buildModel(toTable(rows.map((row) => ({ ...row, c: -3 }))), {
      ...options,
      formula: "binary ~ visit + (0 + c | g)",
    });
    // Clusters of one or two rows have six patterns between them.
    expect(likelihoodOf(model).sample.weights).toHaveLength(6);
    expectHessian(model, [0.3, -0.4, 1.5], hermiteRule(2, 1));
  });

  it("claims none for Laplace where a cluster's likelihood underflows", () => {
    const rows = simulatedRows({ clusters: 3, size: 2000 });
    const model = buildModel(toTable(rows), options);
    const objective = likelihoodOf(model).objective(hermiteRule(1, 1));
    const { information, exact } = objective([0, 0, 0, 1], true);
    expect(exact).toBe(false);
    expect(information[0][0]).toBeNaN();
  });
});

describe.each(["mixture:3", "snp:1", "snp:2", "t:4"])(
  "the distribution %s",
  (random) => {
    it.each([
      ["binary ~ t + (1 | g)", "binomial"],
      ["clumped ~ t + (t | g)", "negative-binomial"],
      ["level ~ t + (t || g)", "gaussian"],
    ])("has the scores of %s", (formula, family) => {
      expectScores({ formula, family, random }, undefined, 1e-5);
      expectScores(
        { formula, family, random, randomVariance: "~ w" },
        undefined,
        1e-5,
      );
    });

    it("has the scores of a nonlinear model", () =>
      expectScores({ ...GROWTH, random }, undefined, STENCIL));
  },
);

it.each([
  { t: 0.4 },
  { "theta(residual)": 2 },
  { "var(t | g)": 0.2 },
  { "cov((Intercept), t | g)": 0.1 },
  { "logvar(w | g)": -0.5 },
])("has the scores with %o held", (hold) =>
  expectScores({
    formula: "clumped ~ t + (t | g)",
    family: "negative-binomial",
    randomVariance: "~ w",
    hold,
  }),
);

describe.each([
  {},
  { variance: "power" },
  { correlation: "ar1" },
  { correlation: "ar1", dispersion: "~ x", weights: "weight" },
  { variance: "power", correlation: "ar1" },
  { variance: "power", correlation: "ar1", hold: { "power(residual)": 0.5 } },
])("normal errors with %o", (errors) => {
  const kinds = errors.correlation
    ? ["", "average"]
    : ["", "average", "maximum"];

  it.each(kinds)("have the scores of a linear model, coarsened: %s", (kind) =>
    expectScores({ formula: "level ~ t + (t | g)", ...errors }, kind, STENCIL),
  );

  it.each(kinds)("have the scores of a curve, coarsened: %s", (kind) => {
    const param = ["top ~ w + (1 | g)", "middle ~ 1 + (1 | g)"];
    expectScores({ ...GROWTH, ...errors }, kind, STENCIL);
    expectScores({ ...GROWTH, ...errors, param }, kind, STENCIL);
  });
});

it.each([{}, { variance: "power", dispersion: "~ x" }])(
  "has the scores of errors that are correlated over time, with %o",
  (errors) => {
    const options = { ...errors, correlation: "ar1(time)" };
    expectScores({ formula: "level ~ t + (t | g)", ...options }, "", STENCIL);
    expectScores({ ...GROWTH, ...options }, "", STENCIL);
  },
);

it("has the scores of zero-inflated counts, seen as any event", () =>
  expectScores(
    {
      formula: "sparse ~ t + (1 | g)",
      family: "nbinom1",
      zeroInflation: "~ u",
    },
    "any",
    STENCIL,
  ));

it.each([
  ["binary", "binomial", "logit", "any"],
  ["binary", "binomial", "probit", "any"],
  ["binary", "binomial", "cloglog", "any"],
  ["count", "poisson", "log", "any"],
  ["count", "poisson", "log", "total"],
  ["clumped", "negative-binomial", "log", "any"],
])(
  "has the scores of %s (%s, %s) seen as %s",
  (response, family, link, kind) => {
    for (const terms of ["(1 | g)", "(t | g)"]) {
      const formula = `${response} ~ t + ${terms}`;
      expectScores({ formula, family, link }, kind, STENCIL);
    }
  },
);
