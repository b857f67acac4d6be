// The cheaper forms by which the bootstrap ranks data sets.
import { expect, test } from "vitest";
import { selectChecks } from "../../../src/diagnostics/checks/selection.js";
import { diagnose } from "../../../src/diagnostics/diagnose.js";
import { planEffort } from "../../../src/diagnostics/engine/effort.js";
import { selectTests } from "../../../src/diagnostics/engine/selected-tests.js";
import { rankingFits } from "../../../src/diagnostics/engine/ranking-fits.js";
import { coarsenedTests } from "../../../src/diagnostics/tests/random/coarsened/index.js";
import { fit } from "../../../src/fit/fitted-model.js";
import { Random } from "../../../src/numeric/random.js";
import { range } from "../../../src/numeric/vector.js";
import { codesOf, GROWTH, simulatedRows, SOYBEAN } from "../../fit/support.js";
import { expectClose, relative } from "../../support/close.js";
import { exampleData, TOENAIL } from "../../support/data.js";
import { runTest } from "../models.js";
import { examine, fitsTo } from "./fixed/models.js";

const rows = simulatedRows({ clusters: 60, size: 8, slopes: 0.3 });

const BINARY = { formula: "binary ~ t + (1 | g)", family: "binomial" };
const CURVE = { ...GROWTH, variance: "power", correlation: "ar1" };

test.each([
  ["coarsened", { formula: "level ~ t + x + (t | g)", method: "reml" }, {}],
  ["coarsened", BINARY, { subgroups: 4 }],
  ["coarsened", CURVE, { subgroups: 6 }],
  ["coarsened-score", BINARY, {}],
  ["coarsened-score", CURVE, {}],
])(
  "the ranking statistic is nearly that of %s: %o, %o",
  (id, options, settings) => {
    const fits = fitsTo(rows, options);
    const [f] = coarsenedTests[0]
      .prepare(fits.userFit.model, settings)
      .measure(fits);
    expectClose(f, examine(id, fits, settings).statistic, relative(0.02));
    const noted = codesOf(examine("coarsened", fits, settings));
    expect(noted.includes("ranked-by-score")).toBe(id === "coarsened-score");
  },
);

// The design of Alonso et al. (2008), in which the early visits almost never have an event.
function fitLognormalIntercept(seed) {
  const random = new Random(seed, 3);
  const data = range(200).flatMap((id) => {
    const b = Math.exp(1.35 * random.normal()) - 2.5;
    return [0, 1, 2, 4, 6, 8].map((t) => {
      const eta = -8 + 2 * (id % 2) + t + b;
      return {
        id,
        t,
        z: id % 2,
        y: Number(random.uniform() * (1 + Math.exp(-eta)) < 1),
      };
    });
  });
  return fit(data, { formula: "y ~ z + t + (1 | id)", family: "binomial" });
}

test("a lognormal intercept is found where the coarsened data barely identify the model", async () => {
  const found = await runTest(fitLognormalIntercept(3), "coarsened", {
    bootstrap: 59,
  });
  expect(found.calibration).toBe("bootstrap");
  expect(found.p).toBeLessThanOrEqual(0.05);
  expect(codesOf(found)).toContain("ranked-by-score");
});

test("a test that cannot rank the data is skipped, not given an unreliable p-value", async () => {
  const { tests, skipped } = await diagnose(fitLognormalIntercept(1), {
    tests: "coarsened",
    bootstrap: 19,
    workers: 1,
  });
  expect(tests).toEqual([]);
  expect(skipped[0].reason).toMatch(/cannot rank these data/);
});

test("a dear rule gives way to a coarser one, unless the user chose it", () => {
  const toenail = exampleData("toenail");
  const formula = "outcome ~ treatment * time + (time | id)";
  const fits = fitsTo(toenail, { ...TOENAIL, formula });
  const nodes = ({ ml }) => ml.clusters.rule.logWeights.length;
  expect(nodes(rankingFits(fits))).toBeLessThan(nodes(fits) / 10);
  for (const options of [TOENAIL, { ...TOENAIL, formula, points: 21 }]) {
    const kept = fitsTo(toenail, options);
    expect(rankingFits(kept).ml).toBe(kept.ml);
  }
});

test.each([
  ["toenail", TOENAIL, {}],
  ["soybean", SOYBEAN, { subgroupSize: 2, orderBy: "Time" }],
])(
  "by default, every test of the %s example is bootstrapped",
  (name, options, settings) => {
    const fits = rankingFits(fitsTo(exampleData(name), options));
    const { model, theta } = fits.userFit;
    const { tests } = selectTests(model, settings);
    const { replicated } = planEffort(
      fits,
      tests,
      selectChecks(model, theta),
      undefined,
      () => true,
    );
    expect(new Set(replicated)).toEqual(new Set(tests));
  },
);
