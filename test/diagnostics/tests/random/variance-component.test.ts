import { describe, expect, it } from "vitest";
import { varianceComponent } from "../../../../src/diagnostics/tests/random/variance-component/index.js";
import { estimateOf, fit } from "../../../../src/fit/fitted-model.js";
import { Random } from "../../../../src/numeric/random.js";
import { dot, mean, range, sum } from "../../../../src/numeric/vector.js";
import {
  pluck,
  rowsOf,
  simulatedRows,
  SOYBEAN,
  valuesOf,
} from "../../../fit/support.js";
import { expectClose, relative } from "../../../support/close.js";
import { exampleData, fixtureData } from "../../../support/data.js";
import { HUANG_MODEL, huangData } from "./huang-cases.js";
import {
  excessRejections,
  nullPValues,
  examinationOf,
} from "../../run-test.js";

describe("the variance-component test", () => {
  const sleep = rowsOf(fixtureData("sleepstudy"));
  const options = { formula: "Reaction ~ Days + (1 | Subject)" };

  // Each cluster's standardised slope squared, less 1, has variance 2. Taking
  // out σ², which n - 1 such contrasts estimate, leaves 2 (n - 2)/(n - 1).
  it("has the closed form of a balanced linear model", () => {
    const model = fit(sleep, options);
    const { Days, "var(residual)": variance } = valuesOf(model);
    const t = range(10).map((day) => day - 4.5);
    const squares = range(18).map((i) => {
      const y = pluck(sleep.slice(10 * i, 10 * i + 10), "Reaction");
      return (dot(t, y) - Days * dot(t, t)) ** 2 / (variance * dot(t, t));
    });
    const z = (sum(squares) - 18) / Math.sqrt((18 * 2 * 8) / 9);
    // The information is simulated, to about 3%.
    expectClose(
      examinationOf(varianceComponent, model).statistic,
      z,
      relative(0.07),
    );
  });

  it("does not depend on a covariate's origin or units", () => {
    const moved = sleep.map((row) => ({ ...row, Days: 2000 + row.Days / 365 }));
    const [before, after] = [sleep, moved].map(
      (rows) => examinationOf(varianceComponent, fit(rows, options)).statistic,
    );
    expectClose(after, before, 1e-3);
  });

  it("ranks a singular fit whatever the rounding in its score", () => {
    const random = new Random(4);
    const rows = range(90).map((row) => ({
      g: row % 15,
      t: random.normal(),
      y: 1 + (Math.floor(row / 15) % 3),
    }));
    const model = fit(rows, { formula: "y ~ t + (1 | g)", family: "poisson" });
    expect(model.singular).toBe(true);
    const ml = estimateOf(model);
    const test = varianceComponent.prepare(ml.model, {});
    const [first, ...others] = range(5).map((k) => {
      const theta = ml.theta.with(0, ml.theta[0] + k * 1e-13);
      return test.measure({ ml: { ...ml, theta } })[0];
    });
    for (const other of others) expectClose(other, first, 1e-6);
  });

  it("names the best of the slopes that the model lacks, and pays for the search", () => {
    const rows = simulatedRows({ clusters: 60, size: 8, slopes: 0.3 });
    const model = fit(rows, {
      formula: "level ~ w + t + x + visit + (1 + x | g)",
    });
    const { details, references } = examinationOf(varianceComponent, model);
    expect(pluck(details.candidates, "term").sort()).toEqual(["t", "visit"]);
    expect(details.best.z).toBe(Math.max(...pluck(details.candidates, "z")));
    expect(references[0].p).toBe(
      2 * Math.min(...pluck(details.candidates, "p")),
    );
  });

  it("tries the parameters of a curve that have no random effect", () => {
    const { details } = examinationOf(
      varianceComponent,
      fit(exampleData("soybean"), SOYBEAN),
    );
    expect(pluck(details.candidates, "parameter")).toEqual(["xmid", "rate"]);
    expect(details.best.adjustedP).toBeLessThan(0.001);
  });

  it("is skipped where every covariate has its slope", () => {
    const model = fit(sleep, { formula: "Reaction ~ Days + (Days | Subject)" });
    expect(examinationOf(varianceComponent, model).skip).toMatch(
      /no random effect to add/,
    );
  });

  it("holds its level on binary data", () => {
    const model = fit(huangData("normal", 400, new Random(1)), HUANG_MODEL);
    const [pValues] = nullPValues([varianceComponent], model, 100);
    expectClose(
      [0.1, 0.5].map((level) => excessRejections(pValues, level)),
      [0, 0],
      3,
    );
    expectClose(mean(pValues), 0.5, 0.09);
  });
});
