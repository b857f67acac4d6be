import { expect, test } from "vitest";
import { withRandomEffect } from "../../../src/diagnostics/findings/remedies/formulas.js";
import { remedyTask } from "../../../src/diagnostics/findings/remedies/task.js";
import { estimateOf, fit } from "../../../src/fit/fitted-model.js";
import { exampleData, fixtureData } from "../../support/data.js";
import {
  counts,
  measurements,
  quickDiagnosis,
  simulateRows,
} from "../models.js";

const FORMULA = "y ~ x + t + (1 | g)";

const FAULTS = {
  "A mixture of 2 normal distributions": (random) => {
    const b = (random.uniform() < 0.25 ? 4 : 0) + 0.5 * random.normal();
    return () => b + random.normal();
  },
  "A random slope on t": (random) => {
    const [a, b] = [random.normal(), random.normal()];
    return (t) => a + b * t + random.normal();
  },
  "A random-effect variance that depends on x": (random, x) => {
    const b = (x ? 3 : 0.4) * random.normal();
    return () => b + random.normal();
  },
  "AR(1) errors": (random) => {
    const b = random.normal();
    let error = random.normal();
    return () => b + (error = 0.6 * error + 0.8 * random.normal());
  },
};

const diagnoseFault = async (fault, options) => {
  const rows = simulateRows({ clusters: 90, size: 10 }, fault);
  const model = fit(rows, { formula: FORMULA, ...options });
  const found = await quickDiagnosis(model, {
    tests: "determinant-log,gradient,variance-component",
    bootstrap: 19,
    remedies: true,
    contrast: "x + t",
  });
  return { rows, ...found };
};

test.each(Object.entries(FAULTS))(
  "%s has the lowest AIC where it is true",
  async (label, fault) => {
    const { rows, remedies } = await diagnoseFault(fault);
    const [best] = remedies.toSorted((a, b) => a.fit.aic - b.fit.aic);
    expect(best.label).toBe(label);
    const refitted = fit(rows, { formula: FORMULA, ...best.change });
    expect(best.fit).toEqual({ ...refitted });
    expect(best.contrasts).toEqual([refitted.contrast("x + t")]);
  },
);

test("the negative binomial has the lowest AIC for overdispersed counts", async () => {
  const { remedies } = await diagnoseFault(
    (random) => {
      const b = 0.5 * random.normal();
      return () => random.poisson(5 * Math.exp(b) * random.gamma(2));
    },
    { family: "poisson" },
  );
  const [best] = remedies.toSorted((a, b) => a.fit.aic - b.fit.aic);
  expect(best.change).toEqual({ family: "negative-binomial" });
});

test("overdispersion that the tests miss is noted, and none that is not there", async () => {
  const notesOn = async (data, formula) => {
    const model = fit(data, { formula, family: "poisson" });
    const options = { tests: "gradient", remedies: true };
    const { random } = (await quickDiagnosis(model, options)).verdict;
    expect(random.rejected).toBe(false);
    return random.notes;
  };
  const epil = fixtureData("epil");
  const formula = "y ~ lbase * trt + lage + V4 + (1 | subject)";
  // AIC by glmmTMB is 1344.9 for Poisson, and 1265.9 for the negative binomial.
  expect(await notesOn(epil, formula)).toEqual([
    { code: "overdispersion", message: expect.stringMatching(/AIC by 79\./) },
  ]);
  const sound = simulateRows({ clusters: 60, size: 5 }, counts);
  expect(await notesOn(sound, FORMULA)).toEqual([]);
});

test("the remedies of a REML fit come with its maximum-likelihood twin", async () => {
  const { rows, remedies } = await diagnoseFault(
    FAULTS["A random slope on t"],
    { method: "reml" },
  );
  expect(remedies.length).toBeGreaterThan(2);
  expect(remedies.every(({ fit }) => fit.method === "ml")).toBe(true);
  expect(remedies[0].fit.aic).toBe(fit(rows, { formula: FORMULA }).aic);
});

test("a remedy that cannot be fitted is a note", async () => {
  const rows = simulateRows({ clusters: 10, size: 3 }, measurements);
  const { table, specification } = estimateOf(
    fit(rows, { formula: FORMULA }),
  ).model;
  const refit = remedyTask.prepare({
    table: table.pack(),
    specification,
    contrasts: [],
  });
  expect(refit({ label: "Seven", change: { random: "mixture:7" } })).toEqual({
    code: "remedy-failed",
    message: expect.stringMatching(
      /"Seven" could not be fitted.*1 to 6 components/,
    ),
  });
});

test.each([
  ["y ~ t + (1 | g)", "t", "y ~ t + (1 + t | g)"],
  ["y ~ (x || g) + t - 1", "I(t^2)", "y ~ (x + I(t^2) || g) + t - 1"],
  ["y ~ t + (0 + t | g)", "1", "y ~ t + (0 + t + 1 | g)"],
])("%s gains the effect %s", (formula, term, expected) => {
  const rows = simulateRows({ clusters: 20, size: 5 }, measurements);
  const before = estimateOf(fit(rows, { formula })).model;
  const change = withRandomEffect(before, term, undefined);
  expect(change).toEqual({ formula: expected });
  expect(estimateOf(fit(rows, change)).model.random.dimension).toBe(
    before.random.dimension + 1,
  );
});

test("a nonlinear parameter gains an effect as independent as the others", () => {
  const { model } = estimateOf(
    fit(exampleData("soybean"), {
      formula: "weight ~ SSlogis(Time, Asym, xmid, scal)",
      param: "Asym ~ 1 + (1 || Plot)",
    }),
  );
  expect(withRandomEffect(model, "1", "scal")).toEqual({
    param: ["Asym ~ 1 + (1 || Plot)", "scal ~ 1 + (1 || Plot)"],
  });
});
