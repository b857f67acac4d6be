import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fittedMeans } from "../../../../src/diagnostics/tests/fixed/fitted-means.js";
import {
  PathKernel,
  PATHS_PER_DRAW,
} from "../../../../bindings/tests/paths.js";
import {
  drawMultipliers,
  residualPaths,
} from "../../../../src/diagnostics/tests/fixed/cumulative-residual/paths.js";
import {
  covariateProcess,
  jointProcess,
} from "../../../../src/diagnostics/tests/fixed/cumulative-residual/processes.js";
import { fit } from "../../../../src/fit/fitted-model.js";
import { differentiate } from "../../../../src/numeric/differences.js";
import { Random } from "../../../../src/numeric/random.js";
import { dot, range, sum } from "../../../../src/numeric/vector.js";
import {
  codesOf,
  GROWTH,
  pluck,
  simulatedRows,
  valuesOf,
} from "../../../fit/support.js";
import { expectClose } from "../../../support/close.js";
import { excessRejections } from "../../run-test.js";
import { examine, fitsTo, MODEL_2B, model2b } from "./models.js";

const ID = "cumulative-residual";

describe("cumulative residuals", () => {
  const rows = simulatedRows({ clusters: 40, size: 6 });

  it("sum the rows at or below each point", () => {
    const cell = fc.integer({ min: 0, max: 5 });
    const table = fc.array(fc.tuple(cell, cell, cell, cell), {
      minLength: 1,
      maxLength: 60,
      size: "max",
    });
    fc.assert(
      fc.property(table, fc.integer({ min: 1, max: 3 }), (cells, width) => {
        const [values, ...rest] = range(4).map((k) =>
          Float64Array.from(pluck(cells, k)),
        );
        const columns = rest.slice(0, width);
        const process =
          width === 1 ? covariateProcess(columns[0]) : jointProcess(columns);
        const { steps } = process;
        const zeros = new Int32Array(values.length);
        const kernel = new PathKernel({
          processes: [process],
          clusters: zeros,
          responses: values,
          trials: values.map(() => 1),
          means: { values: [0], points: zeros },
          slopes: [],
          influence: { map: [], scores: [], unitOf: [0] },
        });
        kernel.observe();
        const [path] = kernel.values();
        steps.codes.forEach((step, row) => {
          const below = values.filter((_, i) =>
            columns.every((x) => x[i] <= x[row]),
          );
          expect(path[step]).toBe(sum(below));
        });
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  it("follow the lognormal mean of a Poisson model", () => {
    const options = { formula: "count ~ x + (1 | g)", family: "poisson" };
    const values = valuesOf(fit(rows, options));
    const shift = values["(Intercept)"] + values["var((Intercept) | g)"] / 2;
    const upTo = (end) =>
      sum(
        rows
          .filter(({ x }) => x <= end)
          .map(({ count, x }) => count - Math.exp(shift + values.x * x)),
      ) / Math.sqrt(40);
    const [process] = examine(ID, fitsTo(rows, options)).details.processes;
    const largest = Math.max(...rows.map(({ x }) => Math.abs(upTo(x))));
    expectClose(process.supremum, largest, 1e-6);
    expectClose(process.observed, process.x.map(upTo), 1e-3 * largest);
    expectClose(
      Math.max(...process.observed.map(Math.abs)),
      largest,
      1e-3 * largest,
    );
    expect(process.x.length).toBeLessThanOrEqual(200);
    expect(pluck(process.nullPaths, "length")).toEqual(
      Array(20).fill(process.x.length),
    );
  });

  it.each([
    { formula: "binary ~ x + (1 + t | g)", family: "binomial" },
    {
      formula: "clumped ~ x + (1 | g)",
      family: "negative-binomial",
      randomVariance: "~ w",
    },
    { formula: "rating ~ x + (1 | g)", family: "ordinal" },
    { formula: "sparse ~ x + (1 | g)", family: "poisson", hurdle: "~ u" },
    GROWTH,
  ])("have the null paths of their definition: $formula", (options) => {
    const { ml } = fitsTo(rows, options);
    const means = (theta) => fittedMeans({ ...ml, theta }, "marginal");
    const slopes = differentiate(means, ml.theta, 1e-4);
    const residuals = means(ml.theta).map((m, row) => ml.response[row] - m);
    const all = drawMultipliers(ml.model, new Random(1));
    const multiplier = (cluster) => all[cluster * PATHS_PER_DRAW + 3];
    const scores = ml.theta.map((_, k) =>
      sum(
        Array.from(
          ml.unitOf,
          (unit, i) =>
            multiplier(i) * ml.clusters.scores[unit * ml.theta.length + k],
        ),
      ),
    );
    const shift = ml.covariance.map((row) => dot(row, scores));
    const { codes } = ml.model.random.clusters;
    const terms = rows.map(
      (_, row) =>
        multiplier(codes[row]) * residuals[row] -
        dot(shift, pluck(slopes, row)),
    );
    const process = covariateProcess(Float64Array.from(pluck(rows, "t")));
    const paths = residualPaths(ml, [process]);
    paths.draw(all);
    expectClose(
      paths.values(3)[0],
      process.at.map(
        (end) =>
          sum(terms.filter((_, row) => rows[row].t <= end)) / Math.sqrt(40),
      ),
      1e-4,
    );
  });

  it("have about their nominal size", () => {
    const found = range(200).map((run) => {
      const data = model2b(new Random(6, run), { clusters: 40 });
      return examine(ID, fitsTo(data, MODEL_2B)).p;
    });
    // Three binomial standard errors allow sizes from 0.036 to 0.164 at 10%.
    expect(found.every(Number.isFinite)).toBe(true);
    for (const level of [0.1, 0.5]) {
      expectClose(excessRejections(found, level), 0, 3, `${level}`);
    }
  });

  it("point to the covariate whose form is wrong", () => {
    const data = model2b(new Random(2), {
      clusters: 200,
      extra: (_, x2) => 2 * x2 ** 2,
    });
    const found = examine(ID, fitsTo(data, MODEL_2B));
    const [worst] = found.details.processes
      .filter(({ over }) => over === "covariate")
      .sort((a, b) => a.p - b.p);
    expect(worst).toMatchObject({ label: "x2" });
    expect(worst.p).toBeLessThan(0.01);
  });

  it("reject a nonlinear mean of the wrong shape", () => {
    const start = { top: 10, rate: 1 };
    const wrong = { ...GROWTH, formula: "growth ~ top * exp(rate * t)", start };
    expect(examine(ID, fitsTo(rows, wrong)).p).toBeLessThan(0.01);
    expect(
      examine(ID, fitsTo(rows, { ...GROWTH, variance: "power" })).p,
    ).toBeGreaterThan(0.05);
  });

  it("leave the joint process out past its limit", () => {
    const data = model2b(new Random(1), { clusters: 1001 });
    const found = examine(ID, fitsTo(data, MODEL_2B));
    expect(codesOf(found)).toEqual(["joint-limit"]);
    expect(pluck(found.details.processes, "label")).toEqual([
      "x1",
      "x2",
      "fitted mean",
    ]);
    expect(JSON.parse(JSON.stringify(found))).toEqual(found);
  });

  it.each([
    [{ formula: "level ~ x + (1 | g) + (1 | h)" }, /independent clusters/],
    [{ formula: "level ~ 1 + (1 | g)" }, /no covariate/],
    [
      { formula: "duration ~ x + (1 | g)", family: "gamma", link: "inverse" },
      /no marginal mean/,
    ],
  ])("are skipped with a reason: %o", (options, reason) => {
    expect(examine(ID, fitsTo(rows, options)).skip).toMatch(reason);
  });
});
