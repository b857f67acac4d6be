import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { simulateRuns } from "../../src/study/index.js";
import { planScenario } from "../../src/study/scenario/plan.js";
import { jsonSchema } from "../../src/study/scenario/schema.js";
import { example, EXAMPLES, small } from "./scenarios.js";

test("the shipped JSON Schema is the generated one (npm run schema)", () => {
  const path = new URL("../../examples/scenario.schema.json", import.meta.url);
  expect(JSON.parse(readFileSync(path, "utf8"))).toEqual(jsonSchema());
});

test.each(EXAMPLES)("%s can be drawn and tested", async (name) => {
  const scenario = example(name);
  expect(planScenario(scenario).cells.length).toBeGreaterThan(0);
  // Other sizes and SDs would only repeat the work.
  for (const [axis, values] of Object.entries(scenario.grid ?? {})) {
    if (typeof values[0] === "number") scenario.grid[axis] = [values[0]];
  }
  scenario.diagnose = { ...scenario.diagnose, bootstrap: 0 };
  const runs = simulateRuns({ ...scenario, runs: 1 }, { workers: 1 });
  const { value: first } = await runs.next();
  await runs.return();
  expect(first.failure).toBeUndefined();
  expect(Object.values(first.tests).some(({ pValues }) => pValues)).toBe(true);
});

test("a grid crosses paths and labelled changes, the last axis fastest", () => {
  const gamma = { law: "gamma", shape: 1, sd: 1 };
  const scenario = small((s) => {
    s.grid = {
      law: { normal: {}, gamma: { "truth.effects.b": gamma, runs: 5 } },
      "truth.effects.b.sd": [2, 3],
    };
  });
  const before = structuredClone(scenario);
  const { axes, cells } = planScenario(scenario);
  expect(axes).toEqual([
    { name: "law", values: ["normal", "gamma"] },
    { name: "truth.effects.b.sd", values: [2, 3] },
  ]);
  expect(
    cells.map(({ scenario: { truth, runs } }) => [
      truth.effects.b.law,
      truth.effects.b.sd,
      runs,
    ]),
  ).toEqual([
    ["normal", 2, 20],
    ["normal", 3, 20],
    ["gamma", 2, 5],
    ["gamma", 3, 5],
  ]);
  expect(cells[2].at).toEqual({ law: "gamma", "truth.effects.b.sd": 2 });
  expect(scenario).toEqual(before);
});

const many = (count) => Array.from({ length: count }, (_, i) => i + 10);
const normal = (more) => ({ law: "normal", sd: 1, ...more });

test.each([
  [(s) => (s.schema = 2), /^schema: expected 1, not 2/],
  [(s) => delete s.truth, /^truth: it is missing/],
  [(s) => (s.design.clustres = 5), /^design: .*Did you mean "clusters"/],
  [(s) => (s.design.size = [3, 2.5]), /^design\.size\[1\]: /],
  [(s) => (s.design.within.t = [1, 2]), /^design\.within\.t: .*2 values for 6/],
  [(s) => (s.design.between.x = "j"), /^design\.between\.x: it varies within/],
  [(s) => (s.design.between.y = [1]), /^design\.between\.y: .*in use/],
  [
    (s) => (s.design.within.t = { law: "uniform", min: 0 }),
    /^design\.within\.t\.max: /,
  ],
  [
    (s) => (s.truth.effects.b.law = "gama"),
    /^truth\.effects\.b\.law: .*mean "gamma"/,
  ],
  [
    (s) => (s.truth.effects.b = { law: "f", df1: 1, df2: 4, sd: 1 }),
    /b\.df2: /,
  ],
  [(s) => (s.truth.effects.c = normal()), /^truth\.effects\.c: .*does not use/],
  [
    (s) => (s.truth.effects.b.correlation = { c: 0.5 }),
    /correlation\.c: no earlier/,
  ],
  [(s) => (s.truth.predictor += " + z"), /^truth\.predictor: .*no column "z"/],
  [(s) => (s.truth.family = "gamma"), /^truth\.residual\.shape: /],
  [(s) => (s.truth.residual = { ar1: 0.5 }), /^truth\.residual\.ar1: /],
  [(s) => (s.fit.random = "mix"), /^fit\.random: expected normal, mixture:K/],
  [(s) => (s.fit.formula = "y ~ z + (1 | id)"), /^fit: .*no column "z"/],
  [
    (s) => (s.diagnose.tests = ["gradent"]),
    /^diagnose\.tests\[0\]: .*mean "gradient"/,
  ],
  [(s) => (s.diagnose.orderBy = "z"), /^diagnose: .*no column "z"/],
  [
    (s) => Object.assign(s.diagnose, { subgroups: 2, subgroupSize: 3 }),
    /^diagnose: Give "subgroups" or "subgroupSize", not both/,
  ],
  [(s) => (s.fit.points = 501), /^fit: "points" must be auto or a whole/],
  [
    (s) => (s.fit.correlation = "ar1"),
    /^fit: .* "correlation" ar1 need "family" gaussian/,
  ],
  [
    (s) => (s.grid = { "design.clusters": [9, 1] }),
    /^Where design\.clusters = 1: /,
  ],
  [(s) => (s.grid = { "truth.efects.b.sd": [1] }), /^grid: .*no "efects"/],
  [(s) => (s.grid = { "design.__proto__": [{}] }), /^grid: .*leads nowhere/],
  [(s) => (s.grid = { seed: [1, 1] }), /^grid\.seed: .*twice/],
  [(s) => (s.grid = { "design.size": [4], design: [s.design] }), /would undo/],
  [
    (s) => (s.grid = { seed: many(40), runs: many(40) }),
    /1,600 cells; the limit/,
  ],
  [(s) => (s.design.clusters = 1e6), /6,000,000 rows; the limit/],
  [(s) => (s.grid = { runs: [4e5, 3e5] }), /more than 500,000 runs/],
  [(s) => Object.assign(s, { runs: 2e5, diagnose: {} }), /runs × tests/],
  [
    (s) => Object.assign(s, { runs: 1e4, diagnose: { bootstrap: 1e4 } }),
    /measures/,
  ],
  [
    (s) => (s.truth.constants = JSON.parse('{"__proto__": 1}')),
    /constants\.__proto__: /,
  ],
])("%s is refused at once", (change, message) => {
  const start = () => simulateRuns(small(change));
  expect(start).toThrow(InputError);
  expect(start).toThrow(message);
});
