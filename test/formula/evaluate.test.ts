// Arithmetic and comparisons, against the values that R's rules give.
import { expect, test } from "vitest";
import { PLAIN_FORMAT } from "../../src/data/cells.js";
import { FactorBuilder } from "../../src/data/factor-builder.js";
import { storedSource } from "../../src/data/source.js";
import { Table, toTable } from "../../src/data/table.js";
import { evaluateNumbers } from "../../src/formula/evaluate.js";
import { parseExpression } from "../../src/formula/parse.js";
import { fit } from "../../src/index.js";
import { expectClose } from "../support/close.js";
import { codesOf, simulatedRows } from "../fit/support.js";

const table = toTable({
  x: [1, 2, 0, 5],
  id: [7, 7, 9, 9],
  dose: ["0.5", "1.0", "2.0", "1.0"],
});
const valuesOf = (text, data = table) => [
  ...evaluateNumbers(parseExpression(text), data),
];

test("a number equals a label however that is spelt", () => {
  expect(valuesOf("factor(dose) %in% c(0.5, 1)")).toEqual([1, 1, 0, 1]);
  expect(valuesOf("1 != factor(dose)")).toEqual([1, 0, 1, 0]);
});

test("a stored factor is compared by its labels, and is no number", () => {
  const builder = new FactorBuilder(3, PLAIN_FORMAT);
  for (const label of ["0", "1", "0"]) builder.add(label);
  const columns = new Map([["treated", builder.finish()]]);
  const stored = Table.from(storedSource(3, columns));
  expect(valuesOf("treated == 1", stored)).toEqual([0, 1, 0]);
  expect(valuesOf("as.numeric(treated)", stored)).toEqual([1, 2, 1]);
  expect(() => valuesOf("log(treated)", stored)).toThrow(/is a factor/);
});

test.each([
  ["max(x, 0)", /takes one column.*pmax\(\)/],
  ["var(x, id)", /takes one column/],
  ["x %in% id", /takes a list of values/],
  ["scale(x, center = ave(x, id))", /the same in every row/],
])("%s is refused, not read as something else", (text, message) => {
  expect(() => valuesOf(text)).toThrow(message);
});

test("pnorm takes a column, and a summary takes na.rm", () => {
  expectClose(valuesOf("pnorm(x)")[0], 0.8413447460685429, 1e-14);
  expect(valuesOf("max(x, na.rm = TRUE)")[0]).toBe(5);
});

test("the note on sum coding is only for a factor that has contrasts", () => {
  const rows = simulatedRows({ clusters: 10, size: 6 });
  const notesOf = (terms) =>
    codesOf(
      fit(rows, { formula: `level ~ ${terms} + (1 | g)`, coding: "sum" }),
    );
  expect(notesOf("factor(h)")).toHaveLength(1);
  expect(notesOf("0 + factor(h)")).toEqual([]);
});
