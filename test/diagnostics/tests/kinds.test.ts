// The papers' tests on every kind of model: each is right, or skipped with a reason.
import { describe, expect, it } from "vitest";
import { DIAGNOSTICS } from "../../../src/diagnostics/engine/catalog.js";
import { fittedMeans } from "../../../src/diagnostics/tests/fixed/fitted-means.js";
import { chooseCoarsening } from "../../../src/diagnostics/tests/random/coarsened/subgroups.js";
import { hermiteRule } from "../../../src/fit/integration/rules.js";
import { ClusterLikelihood } from "../../../src/fit/likelihood/clusters.js";
import { measureInformation } from "../../../src/fit/search/optimise/objective.js";
import { mergeSample } from "../../../src/model/clusters.js";
import { simulateResponse } from "../../../src/model/simulate.js";
import {
  coarsenModel,
  coarsenResponse,
  extendModel,
} from "../../../src/model/variants.js";
import { invertPositive, quadraticForm } from "../../../src/numeric/matrix.js";
import { Random } from "../../../src/numeric/random.js";
import {
  dot,
  mean,
  range,
  standardDeviation,
  sum,
} from "../../../src/numeric/vector.js";
import { simulatedRows } from "../../fit/support.js";
import { expectClose } from "../../support/close.js";
import { examine, fitsTo } from "./fixed/models.js";
import { itIf } from "../../support/applicable.js";

const rows = simulatedRows({ clusters: 50, size: 6 });
const RULE = hermiteRule(9, 1);
const KINDS = [
  ["level", { link: "log" }],
  ["level", { weights: "weight", dispersion: "~ x" }],
  ["level", { correlation: "ar1(exp(t))", hold: { "ar1(residual)": 0.001 } }],
  ["heavy", { family: "student" }],
  ["clumped", { family: "nbinom1", dispersion: "~ x" }],
  ["cbind(successes, failures)", { family: "beta-binomial" }],
  ["share", { family: "beta" }],
  ["rating", { family: "ordinal" }],
  ["sparse", { family: "poisson", zeroInflation: "~ u" }],
  ["sparse", { family: "nbinom1", hurdle: "~ u" }],
  ["amount", { family: "gamma", hurdle: "~ u" }],
];

/** The sums that `draw` gives on simulated responses have mean 0. */
function expectCentred({ model, theta }, draw) {
  const RUNS = 100;
  const draws = range(RUNS).map((run) =>
    draw(simulateResponse(model, theta, new Random(7, run))),
  );
  draws[0].forEach((_, k) => {
    const values = draws.map((sums) => sums[k]);
    const error = standardDeviation(values) / Math.sqrt(RUNS);
    expectClose(mean(values), 0, 4 * error + 1e-6, `sum ${k}`);
  });
}

describe.each(KINDS)("%s, %o", (y, rest) => {
  const options = { formula: `${y} ~ t + x + (1 | g)`, ...rest };
  const fits = fitsTo(rows, options);
  const { model, theta, response } = fits.ml;

  it("gives each test a p-value or a reason", () => {
    const ran = DIAGNOSTICS.flatMap(({ id }) => {
      const { skip, statistic, p } = examine(id, fits);
      if (skip) {
        expect(skip, id).toMatch(/^[A-Z].*\.$/);
        return [];
      }
      expect(Number.isFinite(statistic) && p >= 0 && p <= 1, id).toBe(true);
      return [id];
    });
    expect(ran).toEqual(
      expect.arrayContaining(["gradient", "variance-component"]),
    );
    expect(ran.includes("partition-probability")).toBe(!rest.correlation);
    expect(ran).not.toContain("conditional");
  });

  it("has marginal residuals with mean 0", () => {
    const means = fittedMeans(fits.ml, "marginal");
    const expected = dot(means, model.response.trials);
    expectCentred(fits.ml, (drawn) => [sum(drawn) - expected]);
  });

  itIf(model.family.coarsenings)("has coarsened scores with mean 0", () => {
    const coarsening = chooseCoarsening(model, { subgroups: 3 });
    const coarsened = coarsenModel(model, coarsening);
    expectCentred(fits.ml, (drawn) => {
      const seen = coarsenResponse(model, coarsening, drawn);
      const sample = mergeSample(coarsened, seen);
      const likelihood = new ClusterLikelihood(coarsened, sample);
      return likelihood.objective(RULE)(theta, false).gradient;
    });
  });

  itIf(!rest.correlation)("has the score test of an added column", () => {
    const late = Float64Array.from(rows, ({ t }) => Number(t > 0.7));
    const wider = extendModel(model, [late]);
    const sample = mergeSample(wider, response);
    const objective = new ClusterLikelihood(wider, sample).objective(RULE);
    const point = objective(theta.toSpliced(3, 0, 0), false);
    const information = measureInformation(objective, point);
    // A parameter at its limit has no information.
    const inverse = invertPositive(
      information.map((row, i) => row.with(i, row[i] + 1e-3)),
    );
    const expected = Math.sqrt(quadraticForm(inverse, point.gradient));
    // Laplace's score and information only approximate these.
    for (const [points, tolerance] of [
      ["auto", 0.1],
      [1, 0.15],
    ]) {
      const { statistic } = examine(
        "partition-covariate",
        fitsTo(rows, { ...options, points }),
        { cut: "t=0.7" },
      );
      expectClose(
        Math.sqrt(statistic),
        expected,
        tolerance,
        `${points} points`,
      );
    }
  });
});
