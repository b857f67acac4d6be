import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createDistribution } from "../../src/model/distributions/index.js";
import {
  distributionAt,
  distributionNodes,
} from "../../src/model/distributions/nodes.js";
import { effectSampler } from "../../src/model/distributions/sample.js";
import { gram, tabulate } from "../../src/numeric/matrix.js";
import { Random } from "../../src/numeric/random.js";
import { tTwoSided } from "../../src/numeric/tails.js";
import { dot, range, sum } from "../../src/numeric/vector.js";
import { expectClose, relative } from "../support/close.js";

const LAWS = ["normal", "mixture:3", "snp:1", "snp:2", "t:9"];
const FACTOR = [
  [1.5, 0],
  [-0.4, 0.7],
];

function componentsOf(option, factor) {
  const law = createDistribution(
    option,
    ["a", "b"].slice(0, factor.length),
    "g",
  );
  const shape = law.names.map((_, i) => Math.cos(1 + 2 * i));
  return law.components(shape, factor);
}

describe.each(LAWS)("the law %s", (option) => {
  it("has quantiles as its nodes in one dimension", () => {
    const components = componentsOf(option, [[1.5]]);
    const [nodes] = distributionNodes(components, 40).nodes;
    const step = 1e-3;
    const density = (b) => distributionAt(components, b).density;
    const mass = (end) =>
      step * sum(range(4).map((k) => density(end - (k + 0.5) * step)));
    nodes.forEach((b, k) => {
      const { cdf } = distributionAt(components, b);
      expectClose(cdf, (k + 0.5) / 40, 1e-8);
      expectClose(
        cdf - distributionAt(components, b - 4 * step).cdf,
        mass(b),
        1e-9,
      );
    });
  });

  it("has mean 0 and its covariance, in its nodes and in its draws", () => {
    const components = componentsOf(option, FACTOR);
    const between = (i, j) =>
      option.startsWith("mixture")
        ? sum(
            components.map(
              ({ logWeight, shift }) =>
                Math.exp(logWeight) * shift[i] * shift[j],
            ),
          )
        : 0;
    const covariance = tabulate(
      2,
      2,
      (i, j) => gram(FACTOR)[i][j] + between(i, j),
    );
    const draws = effectSampler(components)(20_000, new Random(1));
    const sampled = { nodes: draws, weights: draws[0].map(() => 1 / 20_000) };
    for (const { nodes, weights } of [
      distributionNodes(components, 16_384),
      sampled,
    ]) {
      const moment = (i, j) =>
        dot(
          weights,
          nodes[i].map((b, k) => b * nodes[j][k]),
        );
      expectClose(
        nodes.map((axis) => dot(weights, axis)),
        [0, 0],
        0.04,
      );
      expectClose(tabulate(2, 2, moment), covariance, relative(0.05, 1));
    }
  });
});

it.each([2.5, 4, 30, 1000])("reproduces the tails of t with %f df", (df) => {
  const components = componentsOf(`t:${df}`, [[Math.sqrt(df / (df - 2))]]);
  for (const t of [0.5, 2, 5]) {
    expectClose(
      2 * distributionAt(components, -t).cdf,
      tTwoSided(t, df),
      relative(1e-5),
    );
  }
});

it.each(["mixture:3", "snp:1", "snp:2"])(
  "keeps %s in its standard form",
  (option) => {
    const law = createDistribution(option, ["a"], "g");
    const { length } = law.names;
    const values = fc.integer({ min: -400, max: 400 }).map((k) => k / 100);
    const property = (shape) => {
      const standard = law.canonical(shape) ?? shape;
      const cdfs = (at) =>
        [-1, 0.3, 2].map(
          (b) => distributionAt(law.components(at, [[1]]), b).cdf,
        );
      expectClose(cdfs(standard), cdfs(shape), 1e-12);
      expect(law.canonical(standard)).toBeUndefined();
    };
    fc.assert(
      fc.property(
        fc.uniqueArray(values.filter(Boolean), {
          minLength: length,
          maxLength: length,
        }),
        property,
      ),
      { seed: 1, numRuns: 30 },
    );
  },
);
