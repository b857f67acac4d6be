// Reference values are from a separate implementation with dense-grid
// integration; those called printed are Huang's (2009, Table 4; 2011, Table 4).
import { describe, expect, it } from "vitest";
import { coarsenedTests } from "../../../../../src/diagnostics/tests/random/coarsened/index.js";
import { diagnose } from "../../../../../src/diagnostics/diagnose.js";
import { estimate } from "../../../../../src/fit/estimate.js";
import { estimateOf, fit } from "../../../../../src/fit/fitted-model.js";
import { Random } from "../../../../../src/numeric/random.js";
import { range } from "../../../../../src/numeric/vector.js";
import {
  pluck,
  rowsOf,
  simulatedRows,
  SOYBEAN,
} from "../../../../fit/support.js";
import { expectClose, relative } from "../../../../support/close.js";
import {
  describeWithReference,
  exampleData,
  fixtureData,
  referenceData,
  TOENAIL,
} from "../../../../support/data.js";
import { HUANG_MODEL, huangData } from "../huang-cases.js";
import {
  excessRejections,
  examinationOf,
  nullPValues,
} from "../../../run-test.js";

const [byEstimates, byScore] = coarsenedTests;
const estimates = ({ details }, side) =>
  details.parameters.map((each) => each[side].estimate);
const tValues = ({ details }) => pluck(details.parameters, "t");

describeWithReference("the respiratory data", () => {
  const fitWith = (term, random) =>
    fit(referenceData("respiratory-4visits"), {
      formula: `infection ~ I((baseage/12)^3) + season + ${term}`,
      family: "binomial",
      random,
    });
  const settings = { subgroups: 2, orderBy: "season" };

  it.each([
    {
      term: "(1 | id)",
      observed: [-2.5689, -0.0428, -0.0938, 0.8938],
      coarsened: [-1.8845, -0.038, -0.3766, 0.8961],
      first: { t: [3.198, 1.078, -2.66, 0.006], f: 3.238, p: 0.0135 },
      second: { t: [-0.176, 1.297, -2.663, -0.206], f: 2.426, p: 0.0495 },
    },
    {
      term: "(0 + season | id)",
      observed: [-2.0749, -0.0439, -0.2868, 0.1237],
      coarsened: [-1.4653, -0.038, -0.5889, 0.1781],
      first: { t: [2.336, 1.243, -2.06, 0.659], f: 2.078, p: 0.0853 },
      second: { t: [-0.074, 1.442, -2.048, -0.639], f: 2.411, p: 0.0507 },
    },
  ])("give the reference values with $term", (expected) => {
    const model = fitWith(expected.term);
    const found = coarsenedTests.map((test) =>
      examinationOf(test, model, settings),
    );
    for (const side of ["observed", "coarsened"]) {
      expectClose(estimates(found[0], side), expected[side], 1e-4, side);
    }
    [expected.first, expected.second].forEach(({ t, f, p }, i) => {
      expectClose(tValues(found[i]), t, 1e-3, "t");
      expectClose(found[i].statistic, f, 1e-3, "F");
      expectClose(found[i].references[0].p, p, 1e-4, "p");
    });
  });

  it("give the printed sandwich errors, and the sensitivity that follows", () => {
    const { parameters } = examinationOf(
      byEstimates,
      fitWith("(1 | id)"),
    ).details;
    const errors = (side) => parameters.map((each) => each[side].robustSe);
    expectClose(errors("observed"), [0.33, 0.02, 0.1, 0.45], 0.006);
    expectClose(errors("coarsened"), [0.4, 0.02, 0.16, 0.59], 0.006);
    expectClose(
      parameters[0].sensitivity,
      (0.6844 / 0.4) ** 2 / 192,
      relative(0.03),
    );
    expectClose(parameters[0].adjustedP, 4 * parameters[0].p, 1e-12);
  });

  it("show the printed SNP fit to be a lower local maximum", () => {
    const best = estimateOf(fitWith("(0 + season | id)", "snp:1"));
    const theta = [...best.theta.slice(0, 3), 1.3 * best.theta[3], -2.2];
    const ml = estimate(best.model, best.response, { start: { theta } });
    const found = byEstimates
      .prepare(ml.model, settings)
      .examine({ ml, userFit: ml });
    expect(ml.converged).toBe(true);
    expect(best.logLik - ml.logLik).toBeGreaterThan(0.4);
    expectClose(
      estimates(found, "observed").slice(0, 4),
      [-2.05, -0.04, -0.34, 0.22],
      0.006,
    );
    expectClose(
      estimates(found, "coarsened").slice(0, 4),
      [-1.4, -0.04, -0.7, 0.37],
      0.006,
    );
    expectClose(tValues(found).slice(0, 3), [1.7, 0.98, -1.1], 0.01);
    expectClose(found.statistic, 1.81, 0.02);
  });
});

describe("the soybean data", () => {
  it("give the reference estimates and F from averages of pairs", () => {
    const model = fit(exampleData("soybean"), SOYBEAN);
    const found = examinationOf(byEstimates, model, { subgroupSize: 2 });
    // Asym, xmid, rate, σ², the power, the correlation and var(Asym).
    const expected = [17.997, 5.2748, -1.282, 0.0603, 0.9445, 0.2547, 19.58];
    expectClose(estimates(found, "coarsened"), expected, relative(0.005));
    expectClose(found.statistic, 5.64, 0.01);
    expect(examinationOf(byEstimates, model).statistic).toBe(found.statistic);
  });
});

describe("the toenail data", () => {
  const rows = rowsOf(exampleData("toenail"));
  const model = fit(rows, TOENAIL);

  it("are rejected by default, through the variance", () => {
    const { references, details } = examinationOf(byEstimates, model);
    expect(details).toMatchObject({
      coarsen: "any",
      orderBy: "time",
      subgroups: 2,
      df: [5, 289],
    });
    expect(references[0].p).toBeLessThan(0.01);
    expect(details.parameters[4].adjustedP).toBeLessThan(0.05);
  });

  it("give the same statistics in other units and in another order", () => {
    const moved = rows
      .map((row) => ({ ...row, time: 2000 + 1e3 * row.time }))
      .reverse();
    const other = fit(moved, TOENAIL);
    for (const test of coarsenedTests) {
      expectClose(
        examinationOf(test, other).statistic,
        examinationOf(test, model).statistic,
        1e-3,
      );
    }
  });

  it("have each t adjusted by the bootstrap, in plain JSON", async () => {
    const options = {
      tests: "coarsened",
      bootstrap: 60,
      workers: 1,
      remedies: false,
    };
    const [{ details }] = (await diagnose(model, options)).tests;
    const sorted = details.parameters.toSorted(
      (a, b) => Math.abs(b.t) - Math.abs(a.t),
    );
    const adjusted = pluck(sorted, "adjustedP");
    expect(details.adjustment).toBe("bootstrap");
    expect(adjusted).toEqual(adjusted.toSorted((a, b) => a - b));
    expect(adjusted[0]).toBeLessThan(0.2);
    expect(adjusted[4]).toBeGreaterThan(0.8);
    expect(JSON.parse(JSON.stringify(details))).toEqual(details);
  });
});

describe("what the coarsened data cannot show", () => {
  // Two arms give two probabilities, which leave a ridge of three dimensions.
  it.each([1, 3, 11])(
    "names the parameters that one subgroup leaves open (%d)",
    (seed) => {
      const model = fit(
        huangData("normal", 100, new Random(seed)),
        HUANG_MODEL,
      );
      const settings = { subgroups: 1 };
      expect(examinationOf(byEstimates, model, settings).skip).toMatch(
        /do not identify .*"time"/,
      );
      expect(
        examinationOf(byScore, model, settings).references[0].caution,
      ).toMatch(/do not identify/);
    },
  );

  it("cautions against F₁'s distribution where early subgroups have almost no events", () => {
    // Alonso's (2008) design, on which the fitted model is true.
    const examinations = range(60).flatMap((seed) => {
      const random = new Random(seed);
      const rows = range(200).flatMap((g) => {
        const [z, b] = [g % 2, 2 * random.normal()];
        return [0, 1, 2, 4, 6, 8].map((t) => {
          const chance = 1 / (1 + Math.exp(8 - 2 * z - t - b));
          return { g, z, t, y: Number(random.uniform() < chance) };
        });
      });
      const options = { formula: "y ~ z + t + (1 | g)", family: "binomial" };
      return examinationOf(byEstimates, fit(rows, options)).references ?? [];
    });
    const rejections = examinations.filter(({ p }) => p <= 0.05);
    expect(rejections.length).toBeGreaterThan(0.15 * examinations.length);
    expect(rejections.filter(({ caution }) => !caution).length).toBeLessThan(
      0.1 * examinations.length,
    );

    const sound = fit(huangData("normal", 300, new Random(1)), HUANG_MODEL);
    expect(
      examinationOf(byEstimates, sound).references[0].caution,
    ).toBeUndefined();
  });

  it("leaves out the parameters on which Poisson totals must agree", () => {
    const model = fit(fixtureData("epil"), {
      formula: "y ~ trt + V4 + (1 | subject)",
      family: "poisson",
    });
    const found = examinationOf(byEstimates, model);
    expect(found.details.df).toEqual([1, 58]);
    expect(tValues(found).map((t) => t !== null)).toEqual([
      true,
      false,
      true,
      false,
    ]);
  });

  it("skips a model of which the totals keep everything", () => {
    const model = fit(fixtureData("epil"), {
      formula: "y ~ trt + (1 | subject)",
      family: "poisson",
    });
    for (const test of coarsenedTests) {
      expect(examinationOf(test, model).skip).toMatch(/nothing to compare/);
    }
  });
});

describe("the F distribution under a true model", () => {
  const rows = simulatedRows({ clusters: 100, size: 6 });
  it.each([
    ["any", huangData("normal", 150, new Random(1)), HUANG_MODEL],
    ["total", rows, { formula: "count ~ t + x + (1 | g)", family: "poisson" }],
    ["average", rows, { formula: "level ~ t + x + (1 | g)" }],
    [
      "maximum",
      rows.slice(0, 330),
      { formula: "level ~ t + (1 | g)", points: 5 },
    ],
  ])("holds its level for %s", (coarsen, data, options) => {
    const runs = 100;
    for (const pValues of nullPValues(
      coarsenedTests,
      fit(data, options),
      runs,
      { coarsen },
    )) {
      expect(pValues.length).toBeGreaterThan(0.95 * runs);
      expectClose(
        [0.1, 0.5].map((level) => excessRejections(pValues, level)),
        [0, 0],
        3,
      );
    }
  });
});
