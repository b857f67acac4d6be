// Fits and simulated data that the tests of the diagnostics share.
import { diagnose } from "../../src/diagnostics/diagnose.js";
import { findTest } from "../../src/diagnostics/result.js";
import { fit } from "../../src/fit/fitted-model.js";
import { Random } from "../../src/numeric/random.js";
import { exampleData, TOENAIL } from "../support/data.js";

export const fitToenail = (options) =>
  fit(exampleData("toenail"), {
    ...TOENAIL,
    ...options,
  });

/** Diagnoses on the calling thread, with neither bootstrap nor remedies unless asked. */
export const quickDiagnosis = (model, options) =>
  diagnose(model, { bootstrap: 0, workers: 1, remedies: false, ...options });

export async function runTest(model, id, options) {
  const { tests } = await quickDiagnosis(model, { tests: [id], ...options });
  return findTest(tests, id);
}

/**
 * Rows with a cluster `g`, a cluster-level dummy `x` and a time `t` in [-1, 1].
 * `cluster(random, x)` returns the function that draws its response at a time.
 */
export function simulateRows({ clusters, size, seed = 1 }, cluster) {
  const random = new Random(seed);
  return Array.from({ length: clusters }, (_, g) => {
    const x = g % 2;
    const draw = cluster(random, x);
    return Array.from({ length: size }, (_, j) => {
      const t = (2 * j) / (size - 1) - 1;
      return { g, x, t, y: draw(t) };
    });
  }).flat();
}

/** A Poisson response with a normal random intercept. */
export const counts = (random, x) => {
  const b = 0.6 * random.normal();
  return (t) => random.poisson(Math.exp(0.5 * x + 0.5 * t + b));
};

/** A Gaussian response with a normal random intercept. */
export const measurements = (random, x) => {
  const b = random.normal();
  return (t) => x + t + b + random.normal();
};

export const clustersOf = (rows) =>
  [...new Set(rows.map(({ g }) => g))].map((g) =>
    rows.filter((row) => row.g === g),
  );

export const normalDensity = (x, variance) =>
  Math.exp((-x * x) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);

/** f(y | b) of a cluster of `y ~ x + t`, Poisson, less its factorials. */
export const poissonDensity = (cluster, [b0, bx, bt], b) =>
  Math.exp(
    cluster.reduce((total, { x, t, y }) => {
      const eta = b0 + bx * x + bt * t + b;
      return total + y * eta - Math.exp(eta);
    }, 0),
  );

/** The mean of f(b) for a normal b, on a dense grid. */
export function normalMean(f, variance) {
  let total = 0;
  for (let z = -8; z <= 8; z += 1 / 16) {
    total += (f(z * Math.sqrt(variance)) * normalDensity(z, 1)) / 16;
  }
  return total;
}
