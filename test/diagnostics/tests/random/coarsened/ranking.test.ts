// The cheaper forms by which the bootstrap ranks data sets.
import { expect, test } from "vitest";
import { rankingFits } from "../../../../../src/diagnostics/engine/ranking-fits.js";
import { coarsenedTests } from "../../../../../src/diagnostics/tests/random/coarsened/index.js";
import { GROWTH, simulatedRows } from "../../../../fit/support.js";
import { expectClose, relative } from "../../../../support/close.js";
import { exampleData, TOENAIL } from "../../../../support/data.js";
import { examine, fitsTo } from "../../fixed/models.js";

const rows = simulatedRows({ clusters: 60, size: 8, slopes: 0.3 });

test.each([
  { formula: "level ~ t + x + (t | g)", method: "reml" },
  { formula: "binary ~ t + (1 | g)", family: "binomial" },
  { ...GROWTH, variance: "power", correlation: "ar1" },
])("a rough maximum gives nearly the verified F₁: $formula", (options) => {
  const fits = fitsTo(rows, options);
  const [f] = coarsenedTests[0].prepare(fits.userFit.model, {}).measure(fits);
  expectClose(f, examine("coarsened", fits).statistic, relative(0.02));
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
