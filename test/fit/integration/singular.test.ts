import { expect, it } from "vitest";
import { hermiteRule } from "../../../src/fit/integration/rules.js";
import { reducedRule } from "../../../src/fit/integration/singular.js";
import { estimateOf } from "../../../src/fit/fitted-model.js";
import { fit } from "../../../src/index.js";
import { Random } from "../../../src/numeric/random.js";
import { range } from "../../../src/numeric/vector.js";

it("keeps three nodes on the axis of a vanishing column", () => {
  const rule = hermiteRule(14, 2);
  const sizeAt = (factor) => reducedRule(rule, factor).logWeights.length;
  expect(
    sizeAt([
      [1, 0],
      [2, 0.001],
    ]),
  ).toBe(14 * 3);
  expect(
    sizeAt([
      [0, 0],
      [2, 1],
    ]),
  ).toBe(14 * 14);
});

it("gives the full rule's likelihood, gradient and information", () => {
  const random = new Random(1);
  const rows = range(60).map((i) => {
    const t = random.normal();
    return { g: i % 12, t, y: random.poisson(Math.exp(t + Math.sin(i % 12))) };
  });
  const options = { formula: "y ~ t + (t | g)", family: "poisson", points: 1 };
  const { likelihood } = estimateOf(fit(rows, options)).clusters;
  const rule = hermiteRule(14, 2);
  // Without its `axisPoints`, a rule is not known to be a product.
  const full = { ...rule, axisPoints: undefined };
  for (const entries of [
    [1.5, 0.4, 0],
    [1.5, 0.4, 0.004],
    [0.004, -0.004, 1],
  ]) {
    const [found, expected] = [rule, full].map((each) =>
      likelihood.objective(each)([0.1, 0.9, ...entries], true),
    );
    const gap = (a, b) => Math.max(...a.map((x, i) => Math.abs(x - b[i])));
    expect(Math.abs(found.value - expected.value)).toBeLessThan(1e-9);
    expect(gap(found.gradient, expected.gradient)).toBeLessThan(1e-6);
    expect(
      gap(found.information.flat(), expected.information.flat()),
    ).toBeLessThan(1e-3);
  }
});
