import { expect, test } from "vitest";
import { rank } from "../../src/data/factor.js";
import { Random } from "../../src/numeric/random.js";
import { range } from "../../src/numeric/vector.js";

test.each([
  [[]],
  [[NaN]],
  [[3, -2, 0, -0, 7, NaN]],
  [[2 ** 31 - 1, -(2 ** 31), 5]],
  [[2 ** 32, 0, 1]],
  [[0.5, -0, 0, 1e300, Infinity, -Infinity, NaN]],
])("ranks runs of the values %j as sorting does", (pool) => {
  const random = new Random(1);
  const draw = (count) => Math.floor(count * random.uniform());
  const values = range(20 * pool.length).flatMap(() =>
    new Array(1 + draw(3)).fill(pool[draw(pool.length)]),
  );
  const distinct = [...new Set(values)]
    .filter((value) => !Number.isNaN(value))
    .sort((a, b) => a - b);
  expect(rank(Float64Array.from(values))).toEqual({
    distinct,
    codes: Int32Array.from(values, (value) => distinct.indexOf(value)),
  });
});
