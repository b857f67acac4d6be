// The kernel's tables of log Φ and φ/Φ, against Cody's approximation of Φ.
import { expect, it } from "vitest";
import { toTable } from "../../../src/data/table.js";
import { hermiteRule } from "../../../src/fit/integration/rules.js";
import { ClusterLikelihood } from "../../../src/fit/likelihood/clusters.js";
import { buildModel } from "../../../src/model/build.js";
import { mergeSample } from "../../../src/model/clusters.js";
import { normalCdf, normalDensity } from "../../../src/numeric/normal.js";
import { range } from "../../../src/numeric/vector.js";

it("gives log Φ and its slope to 13 digits, inside the tables and beyond", () => {
  // Each cluster has one success and one failure, both with the chance Φ(x).
  const xs = range(6001).map((i) => (i - 3000) * 0.01003);
  const rows = xs.flatMap((x, g) => [
    { g, y: 1, shift: x, sign: 1 },
    { g, y: 0, shift: -x, sign: -1 },
  ]);
  const model = buildModel(toTable(rows), {
    formula: "y ~ 0 + sign + offset(shift) + (1 | g)",
    family: "binomial",
    link: "probit",
  });
  const sample = mergeSample(model, model.response.values);
  const { logs, scores } = new ClusterLikelihood(model, sample).units(
    [0, 0],
    hermiteRule(4, 1),
  );
  const unit = Math.abs(model.fixed.columns[0][0]);
  xs.forEach((x, cluster) => {
    const at = sample.unitOf[cluster];
    const log = Math.log(normalCdf(x));
    const slope = normalDensity(x) / normalCdf(x);
    const errors = [
      (logs[at] / 2 - log) / (1 - log),
      (scores[2 * at] / (2 * unit) - slope) / (1 + slope),
    ];
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-13);
  });
});
