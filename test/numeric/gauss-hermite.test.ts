import { expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { gaussHermite } from "../../src/numeric/gauss-hermite.js";
import { sum } from "../../src/numeric/vector.js";
import { reference } from "./reference.js";

test("matches statmod's Golub-Welsch rules", () => {
  for (const rows of reference.hermite) {
    const { nodes, logWeights } = gaussHermite(rows.length);
    rows.forEach(([node, weight], i) => {
      expect(nodes[i]).toBeCloseTo(node, 13);
      expect(logWeights[i]).toBeCloseTo(Math.log(weight), 11);
    });
  }
});

test("every rule is ascending, symmetric and exact to its degree", () => {
  for (let count = 1; count <= 500; count++) {
    const { nodes, logWeights } = gaussHermite(count);
    expect(nodes.every((x, i) => i === 0 || x > nodes[i - 1])).toBe(true);
    expect(nodes.every((x, i) => x === -nodes.at(-1 - i))).toBe(true);
    expect(sum(logWeights.map(Math.exp))).toBeCloseTo(1, 13);
    if (count === 1) continue;
    // E Z^(2n - 2) = (2n - 3)!! rests on weights far out in the tails.
    let logMoment = 0;
    for (let k = 2 * count - 3; k > 1; k -= 2) logMoment += Math.log(k);
    const terms = nodes.map((x, i) =>
      Math.exp(logWeights[i] + (count - 1) * Math.log(x * x) - logMoment),
    );
    expect(sum(terms)).toBeCloseTo(1, 10);
  }
});

test("weights too small for a double still integrate exp(36 Z)", () => {
  const { nodes, logWeights } = gaussHermite(500);
  const terms = nodes.map((x, i) => Math.exp(logWeights[i] + 36 * x - 648));
  expect(sum(terms)).toBeCloseTo(1, 11);
});

test("rules are cached, and counts out of range refused", () => {
  expect(gaussHermite(9)).toBe(gaussHermite(9));
  for (const count of [0, 501, 2.5, NaN]) {
    expect(() => gaussHermite(count)).toThrow(InputError);
  }
});
