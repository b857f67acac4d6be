import { expect, it } from "vitest";
import { eigen } from "../../src/numeric/eigen.js";

it("decomposes a matrix with entries that have nearly underflowed", () => {
  const tiny = -1.155381119344e-312;
  expect(
    eigen([
      [0, tiny],
      [tiny, 15],
    ]).values,
  ).toEqual([0, 15]);
});
