// Each descriptor's mean, variance and distribution function, against the kernel's draws.
// test/fit/families ties those draws to the kernel's density, and that to R.
import { expect, it } from "vitest";
import { kernelFamily, linksOf } from "../../../src/model/families/family.js";
import { FAMILIES } from "../../../src/model/families/index.js";
import { LINKS } from "../../../src/model/families/links.js";
import {
  takesZeroModel,
  withZeroModel,
} from "../../../src/model/families/zeros.js";
import { drawAround } from "../../../src/model/simulate.js";
import { Random } from "../../../src/numeric/random.js";
import { mean, standardDeviation } from "../../../src/numeric/vector.js";
import { expectClose } from "../../support/close.js";

const DRAWS = 10_000;
/** Kolmogorov's distance exceeds this over √n once in 10,000 samples. */
const KOLMOGOROV = 2.23;

const families = Object.entries(FAMILIES).flatMap(([name, family]) => [
  [name, family],
  ...["inflation", "hurdle"]
    .filter((model) => takesZeroModel(family, model))
    .map((model) => [`${name} with ${model}`, withZeroModel(family, model)]),
]);

const rowsFor = ({ support }) =>
  [
    { mu: 0.7, precision: 3 },
    // Behind a hurdle, this makes a positive count too rare to draw by rejection.
    { mu: 0.04, precision: 0.6 },
  ].map((values) => ({
    ...values,
    trials: support.kind === "successes" ? 9 : 1,
    df: 9,
    zero: 0.3,
    link: LINKS.cloglog,
    scores: [0, 1, 2.5, 7],
    thresholds: [0, 0.4, 1.1],
  }));

function drawsOf(family, row, random) {
  const repeat = (value) => new Float64Array(DRAWS).fill(value);
  const link = family.links.cloglog ? "cloglog" : linksOf(family)[0];
  const conditional = {
    ...row,
    density: kernelFamily(family, link),
    trials: repeat(row.trials),
    precisions: repeat(row.precision),
    zeroChances: repeat(row.zero),
  };
  return drawAround(repeat(row.mu), conditional, random);
}

it.each(families)(
  "the draws of %s have its moments and distribution",
  (_, family) => {
    const random = new Random(1);
    for (const row of rowsFor(family)) {
      const draws = drawsOf(family, row, random).sort();
      const expectMean = (values, expected, label) =>
        expectClose(
          mean(values),
          expected,
          (4 * standardDeviation(values)) / Math.sqrt(DRAWS),
          label,
        );
      const centre = row.trials * (family.mean?.(row) ?? row.mu);
      expectMean(draws, centre, "mean");
      expectMean(
        draws.map((y) => (y - centre) ** 2),
        family.variance(row),
        "variance",
      );
      for (let i = 0; i < DRAWS; i += 200) {
        const upTo = draws.lastIndexOf(draws[i]) + 1;
        expectClose(
          upTo / DRAWS,
          family.cdf(draws[i], row),
          KOLMOGOROV / Math.sqrt(DRAWS),
          `P(Y ≤ ${draws[i]})`,
        );
      }
      expect(draws.every((y) => family.support.accepts(y, row.trials))).toBe(
        true,
      );
    }
  },
);
