import { expect, test } from "vitest";
import { toTable } from "../../../src/data/table.js";
import {
  affordable,
  affordableSteps,
} from "../../../src/diagnostics/findings/effort.js";
import { changeModel } from "../../../src/diagnostics/findings/stage.js";
import { buildModel } from "../../../src/model/build.js";

function modelOf(rows, options) {
  const column = (valueOf) =>
    Float64Array.from({ length: rows }, (_, i) => valueOf(i));
  const table = toTable({
    g: column((i) => Math.floor(i / 10)),
    t: column((i) => i % 10),
    y: column((i) => Number(Math.sin(i) > 0)),
  });
  const formula = "y ~ t + (1 | g)";
  return buildModel(table, { formula, family: "binomial", ...options });
}

const SLOPE = { formula: "y ~ t + (1 + t | g)" };
const MIXTURE = { random: "mixture:2" };

test.each([
  [1000, 3, [MIXTURE, SLOPE]],
  [100_000, 1, [{ ...SLOPE, points: "7" }]],
])("%i rows afford %i steps, and %j", (rows, steps, changes) => {
  const model = modelOf(rows);
  const larger = [MIXTURE, SLOPE].map((change) => changeModel(model, change));
  expect(affordableSteps(model)).toBe(steps);
  expect(affordable(model, larger).map(({ change }) => change)).toEqual(
    changes,
  );
});

test("a change brings the other options that it needs", () => {
  const crossed = { formula: "y ~ t + (1 | g) + (1 | t)" };
  expect(changeModel(modelOf(200, { points: 9 }), crossed).change).toEqual({
    ...crossed,
    points: "auto",
  });
  expect(changeModel(modelOf(200, { method: "hl1" }), MIXTURE).change).toEqual({
    ...MIXTURE,
    method: "ml",
  });
  expect(changeModel(modelOf(200), { correlation: "ar1" })).toBeUndefined();
});
