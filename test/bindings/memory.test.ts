import { expect, it, vi } from "vitest";
import { sharedArena } from "../../bindings/arena.js";
import { estimateOf } from "../../src/fit/fitted-model.js";
import { fit } from "../../src/index.js";
import { constantColumn } from "../../src/numeric/vector.js";
import { GROWTH, simulatedRows } from "../fit/support.js";
import { expectClose } from "../support/close.js";

// An earlier file may have grown the Wasm memory already.
vi.hoisted(() => vi.resetModules());

const rows = simulatedRows({ clusters: 20, size: 6, slopes: 0.4 });
const MODELS = [
  { formula: "binary ~ t + (1 | g)", family: "binomial" },
  { formula: "count ~ t + (t | g)", family: "poisson" },
  { formula: "count ~ t + (1 | g)", family: "poisson", random: "mixture:2" },
  { formula: "level ~ t + (1 | g) + (1 | h)", method: "reml" },
  { ...GROWTH, variance: "power" },
];

const bytes = () => sharedArena().wasm.memory.buffer.byteLength;

/** Everything that a fitted model has to ask its kernels for. */
function ask(model) {
  const { clusters, theta } = estimateOf(model);
  return [
    model.predict(),
    model.predict(rows, { type: "marginal" }),
    model.randomEffects()[0].sds,
    clusters?.likelihood.units(theta, clusters.rule).scores ?? [],
  ];
}

it("hands out no array that a later fit relies on", () => {
  const fitAll = () => MODELS.map((options) => fit(rows, options));
  const models = fitAll();
  const answers = structuredClone(models.map(ask));
  for (const model of models) {
    model.simulate({ seed: 1 }).fill(NaN);
    for (const type of ["conditional", "marginal"]) {
      model.predict(undefined, { type }).fill(NaN);
    }
  }
  expect(constantColumn(0, rows.length)).toEqual(new Float64Array(rows.length));
  expect(new Set(constantColumn(1, rows.length))).toEqual(new Set([1]));
  expect(fitAll().map(ask)).toEqual(answers);
});

it("keeps live models right while others use the memory and grow it", () => {
  const models = MODELS.map((options) => fit(rows, options));
  const answers = models.map(ask);
  const copies = structuredClone(answers);
  const before = bytes();
  const large = simulatedRows({ clusters: 2, size: 10_000 });
  expect(fit(large, { ...GROWTH, points: 1 }).converged).toBe(true);
  expect(bytes()).toBeGreaterThan(before);

  expect(answers).toEqual(copies);
  for (const index of [4, 0, 3, 1, 2, 0, 4]) {
    expectClose(ask(models[index]), copies[index], 1e-7);
  }
});

it("gives the same fit whatever was in the memory before", () => {
  const fitAll = (list) => list.map((options) => ({ ...fit(rows, options) }));
  expect(fitAll(MODELS.toReversed()).toReversed()).toEqual(fitAll(MODELS));
});

it("alternates between two likelihoods within one search", () => {
  const fits = MODELS.slice(0, 3).map((options) =>
    estimateOf(fit(rows, options)),
  );
  const objectives = fits.map(({ clusters }) =>
    clusters.likelihood.objective(clusters.rule),
  );
  const at = (i, shift) =>
    objectives[i](
      fits[i].theta.map((value) => value + shift),
      true,
    ).gradient;
  const shifts = [0, 0.1, -0.2];
  const apart = fits.map((_, i) => shifts.map((shift) => at(i, shift)));
  shifts.forEach((shift, k) =>
    fits.forEach((_, i) => expectClose(at(i, shift), apart[i][k], 1e-7)),
  );
});

it("does not grow over many fits", () => {
  const end = () => sharedArena().zeros(0);
  const round = () => {
    MODELS.forEach((options) => ask(fit(rows, options)));
    return [bytes(), end()];
  };
  const first = round();
  for (let i = 0; i < 5; i++) expect(round()).toEqual(first);
});
