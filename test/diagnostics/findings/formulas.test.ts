import { expect, test } from "vitest";
import {
  withFixedTerm,
  withLogResponse,
  withRandomEffect,
  withTermIn,
  withVariableAs,
} from "../../../src/diagnostics/findings/formulas.js";
import { toTable } from "../../../src/data/table.js";
import { buildModel } from "../../../src/model/build.js";
import { exampleData } from "../../support/data.js";
import { measurements, simulateRows } from "../models.js";

const table = toTable(
  simulateRows({ clusters: 24, size: 5 }, measurements).map((row) => ({
    ...row,
    y: row.y + 10,
    a: row.g % 6,
    "odd: (name)": row.g,
    "day no": row.t,
  })),
);
const modelOf = (formula, options) =>
  buildModel(table, { formula, ...options });

test.each([
  ["y ~ t + (1 | g)", "t", "g", "y ~ t + (1 + t | g)"],
  ["y ~ (x || g) + t - 1", "I(t^2)", "g", "y ~ (x + I(t^2) || g) + t - 1"],
  ["y ~ t + (0 + t | g)", "1", "g", "y ~ t + (0 + t + 1 | g)"],
  ["y ~ t + (1 | a/g)", "t", "a", "y ~ t + (1 | g:a) + (1 + t | a)"],
  ["y ~ t + (1 | a/g)", "t", "g:a", "y ~ t + (1 + t | g:a) + (1 | a)"],
  ["y ~ t + (1 | a:g)", "1", "a", "y ~ t + (1 | a:g) + (1 | a)"],
  [
    "y ~ `day no` + (1 | `odd: (name)`)",
    "`day no`",
    "odd: (name)",
    "y ~ `day no` + (1 + `day no` | `odd: (name)`)",
  ],
])("%s gains the effect %s by %s", (formula, term, group, expected) => {
  const before = modelOf(formula);
  expect(withRandomEffect(before, term, group)).toEqual({ formula: expected });
  expect(modelOf(expected).random.dimension).toBe(before.random.dimension + 1);
});

test("a nonlinear parameter gains an effect as independent as the others", () => {
  const model = buildModel(exampleData("soybean"), {
    formula: "weight ~ SSlogis(Time, Asym, xmid, scal)",
    param: "Asym ~ 1 + (1 || Plot)",
  });
  expect(withRandomEffect(model, "1", "Plot", "scal")).toEqual({
    param: ["Asym ~ 1 + (1 || Plot)", "scal ~ 1 + (1 || Plot)"],
  });
});

test("a fixed term goes before the random ones", () => {
  expect(withFixedTerm(modelOf("y ~ t + (t | g)"), "I(t^2)")).toEqual({
    formula: "y ~ t + I(t^2) + (t | g)",
  });
});

test.each([
  ["y ~ t * x + (t | g)", "y ~ ns(t, 3) * x + (t | g)"],
  ["y ~ poly(t, 2) + (1 | g)", "y ~ ns(t, 3) + (1 | g)"],
])("%s takes a spline in its fixed part alone", (formula, expected) => {
  expect(withVariableAs(modelOf(formula), "t", "ns(t, 3)")).toEqual({
    formula: expected,
  });
});

test("the response and the optional formulas keep what they had", () => {
  const model = modelOf("y ~ t + (1 | g)", { dispersion: "~ x" });
  expect(withLogResponse(model)).toEqual({ formula: "log(y) ~ t + (1 | g)" });
  expect(withTermIn(model, "dispersion", "t")).toEqual({
    dispersion: "~ x + t",
  });
  expect(withTermIn(model, "randomVariance", "x")).toEqual({
    randomVariance: "~ x",
  });
});
