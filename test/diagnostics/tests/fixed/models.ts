import { fitsOf } from "../../../../src/diagnostics/engine/selected-tests.js";
import { DIAGNOSTICS } from "../../../../src/diagnostics/engine/catalog.js";
import { estimateOf, fit } from "../../../../src/fit/fitted-model.js";
import { Random } from "../../../../src/numeric/random.js";
import { range } from "../../../../src/numeric/vector.js";

export const fitsTo = (data, options) => fitsOf(estimateOf(fit(data, options)));

/** One test's examination, with its p-value, or the reason that it was skipped. */
export function examine(id, fits, settings = {}) {
  const test = DIAGNOSTICS.find((one) => one.id === id).prepare(
    fits.userFit.model,
    settings,
  );
  const found = test.skip ? test : test.examine(fits, new Random(1));
  return { ...found, p: found.references?.[0].p };
}

const SHARED = "female + height + xero + age + I(age^2) + (1 | id)";
const SEASONS = "I(season == 1) + I(season == 2) + I(season == 3)";

/** The three models of Korre and Vasdekis (2018), section 5. */
export const RESPIRATORY = [
  `infection ~ ${SHARED} + cosine + sine`,
  `infection ~ ${SHARED} + ${SEASONS}`,
  `infection ~ ${SHARED} + ${SEASONS} + I(age^3)`,
].map((formula) => ({ formula, family: "binomial" }));

const DRAWS = {
  binomial: (random, eta) =>
    Number(random.uniform() * (1 + Math.exp(-eta)) < 1),
  poisson: (random, eta) => random.poisson(Math.exp(eta)),
  gamma: (random, eta) => (Math.exp(eta) * random.gamma(2)) / 2,
  gaussian: (random, eta) => eta + random.normal(),
};

/** Their model 2b, with σ² = 1: x1 is a cluster's, x2 a row's. */
export function model2b(
  random,
  { clusters, extra = () => 0, family = "binomial" },
) {
  return range(clusters).flatMap((id) => {
    const x1 = 2 * random.uniform() - 1;
    const intercept = 0.5 + random.normal();
    return range(5).map(() => {
      const x2 = 2 * random.uniform() - 1;
      const eta = intercept - 0.8 * x1 + 0.8 * x2 + extra(x1, x2);
      return { id, x1, x2, y: DRAWS[family](random, eta) };
    });
  });
}

export const MODEL_2B = {
  formula: "y ~ x1 + x2 + (1 | id)",
  family: "binomial",
};
