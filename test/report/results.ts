// Small results of every kind, made once for each test file that asks.
import { diagnose } from "../../src/diagnostics/diagnose.js";
import { fit } from "../../src/fit/fitted-model.js";
import { Random } from "../../src/numeric/random.js";
import { limit } from "../../src/study/limit/limit.js";
import { quadrature } from "../../src/study/quadrature.js";
import { study } from "../../src/study/study.js";
import { exampleData, fixtureData, TOENAIL } from "../support/data.js";

export const SCENARIO = {
  schema: 1,
  design: { clusters: 30, size: 4, within: { t: [0, 1, 2, 3] } },
  truth: {
    predictor: "-1 + 0.5 * t + b0 + slope * b1 * t",
    effects: { b0: { law: "normal", sd: 2 }, b1: { law: "normal", sd: 1 } },
    constants: { slope: 0 },
  },
  fit: { formula: "y ~ t + (1 | id)", family: "binomial" },
  diagnose: { tests: ["determinant", "partition-probability"] },
  runs: 6,
};

const diagnosed = (data, model, options) =>
  diagnose(fit(data, model), { workers: 1, ...options });

const studied = (grid) => study({ ...SCENARIO, grid }, { workers: 1 });

/** Ten clusters with one success each, whose variance is exactly 0. */
const ALIKE = Array.from({ length: 100 }, (_, i) => ({
  g: Math.floor(i / 10),
  y: Number(i % 10 === 0),
}));

/** Twenty clusters from the model that is fitted to them. */
function trueData() {
  const random = new Random(3);
  const effects = random.normals(20);
  return Array.from({ length: 120 }, (_, i) => {
    const [g, x] = [Math.floor(i / 6), i % 6];
    return { g, x, y: x + effects[g] + random.normal() };
  });
}

const MAKERS = {
  sleep: () =>
    diagnosed(
      fixtureData("sleepstudy"),
      { formula: "Reaction ~ Days + (1 | Subject)" },
      { bootstrap: 99, tests: "slope,outlying-rows,heavy-tails,curvature" },
    ),
  passing: () =>
    diagnosed(trueData(), { formula: "y ~ x + (1 | g)" }, { bootstrap: 39 }),
  toenail: () => diagnosed(exampleData("toenail"), TOENAIL, { bootstrap: 39 }),
  twoEffects: () =>
    diagnosed(
      fixtureData("sleepstudy"),
      { formula: "Reaction ~ Days + (Days | Subject)" },
      { bootstrap: 0, remedies: false },
    ),
  singular: () =>
    diagnosed(
      ALIKE,
      { formula: "y ~ 1 + (1 | g)", family: "binomial" },
      { bootstrap: 0 },
    ),
  quadrature: () =>
    quadrature(exampleData("toenail"), {
      ...TOENAIL,
      points: [1, 5, 25],
      workers: 1,
    }),
  power: () =>
    studied({
      "design.clusters": [20, 30],
      "truth.constants.slope": [0, 1, 2],
    }),
  size: () => studied(undefined),
  limit: () => limit(SCENARIO),
  fit: () => ({
    schema: 1,
    fit: fit(exampleData("toenail"), TOENAIL),
    contrasts: [],
  }),
};

export const RESULTS = Object.keys(MAKERS);

const made = new Map();

export function resultOf(name) {
  if (!made.has(name)) made.set(name, Promise.resolve(MAKERS[name]()));
  return made.get(name);
}
