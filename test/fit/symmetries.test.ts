// Changes to the data that must not change the fit, or change it in a known way.
import fc from "fast-check";
import { describe, it } from "vitest";
import { fit } from "../../src/index.js";
import { Random } from "../../src/numeric/random.js";
import { expectSameFit, GROWTH, simulatedRows } from "./support.js";

const seeds = fc.integer({ min: 1, max: 1e6 });
const factors = fc
  .integer({ min: -60, max: 60 })
  .map((k) => (k % 2 ? -1 : 1) * 10 ** (k / 10));
const sample = (seed) =>
  simulatedRows({ clusters: 20, size: 10, slopes: 0.7, seed });

function forAll(...rest) {
  fc.assert(fc.property(...rest), { seed: 1, numRuns: 5 });
}

function shuffled(items, seed) {
  const random = new Random(seed);
  return items
    .map((item) => [random.uniform(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

/** The result with each parameter multiplied by a factor that its name gives. */
function rescaled(model, factorOf, logJacobian = 0) {
  const scale = ({ name, estimate, se }) => ({
    name,
    estimate: estimate * factorOf(name),
    se: se && se * Math.abs(factorOf(name)),
  });
  return {
    ...model,
    logLik: model.logLik + logJacobian,
    fixed: model.fixed.map(scale),
    dispersion: model.dispersion.map(scale),
  };
}

describe.each([
  { formula: "binary ~ t + x + (1 | g)", family: "binomial" },
  { formula: "count ~ t + x + (t | g)", family: "poisson" },
  {
    formula: "count ~ t + x + (1 | g)",
    family: "poisson",
    random: "mixture:2",
  },
  {
    formula: "clumped ~ t + x + (1 | g) + (1 | h)",
    family: "negative-binomial",
  },
  { formula: "positive ~ t + x + (t || g)", family: "gamma", points: 3 },
  { formula: "level ~ t + x + (t + x | g)", method: "reml" },
  { ...GROWTH, param: "top ~ x + (1 | g)", variance: "power" },
])("the fit of %j", (options) => {
  it("ignores the order of rows and the labels of clusters", () =>
    forAll(seeds, (seed) => {
      const rows = sample(seed);
      const labels = shuffled([..."abcdefghijklmnopqrst"], seed);
      const other = shuffled(rows, seed).map((row) => ({
        ...row,
        g: labels[row.g],
        h: -row.h,
      }));
      expectSameFit(fit(other, options), fit(rows, options));
    }));

  it("follows the scale of a covariate", () =>
    forAll(seeds, factors, (seed, factor) => {
      const rows = sample(seed);
      const model = fit(rows, options);
      const power = (name) =>
        name.startsWith("var(x") ? 2 : Number(/\bx\b/.test(name));
      const jacobian =
        model.method === "reml" ? -Math.log(Math.abs(factor)) : 0;
      expectSameFit(
        fit(
          rows.map((row) => ({ ...row, x: factor * row.x })),
          options,
        ),
        rescaled(model, (name) => factor ** -power(name), jacobian),
      );
    }));
});

it.each([
  { formula: "level ~ t + (t | g)" },
  { formula: "level ~ t + (1 | g) + (1 | h)" },
])("follows the scale of the response in $formula", (options) =>
  forAll(seeds, factors, (seed, factor) => {
    const rows = sample(seed);
    expectSameFit(
      fit(
        rows.map((row) => ({ ...row, level: factor * row.level })),
        options,
      ),
      rescaled(
        fit(rows, options),
        (name) => factor ** (/^(var|cov)\(/.test(name) ? 2 : 1),
        -rows.length * Math.log(Math.abs(factor)),
      ),
    );
  }),
);

it.each([
  ["binary", "I(1 - binary)", "(1 | g)", "logit"],
  ["binary", "I(binary == 0)", "(t | g)", "probit"],
  [
    "cbind(successes, failures)",
    "cbind(failures, successes)",
    "(1 | g) + (1 | h)",
    "logit",
  ],
])("negates β where %s becomes %s", (response, swapped, terms, link) =>
  forAll(seeds, (seed) => {
    const [first, second] = [response, swapped].map((left) =>
      fit(sample(seed), {
        formula: `${left} ~ t + ${terms}`,
        family: "binomial",
        link,
      }),
    );
    expectSameFit(
      second,
      rescaled(first, (name) => (name.includes("|") ? 1 : -1)),
    );
  }),
);
