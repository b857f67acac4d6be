import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { toTable } from "../../src/data/table.js";
import { buildDesign } from "../../src/formula/design.js";
import { parseExpression } from "../../src/formula/parse.js";

const r = JSON.parse(
  readFileSync(new URL("fixtures/designs.json", import.meta.url), "utf8"),
);
const designOf = (right, coding = "treatment") =>
  buildDesign(parseExpression(right), toTable(r.data), coding);

function expectSameColumn(actual, expected) {
  expect(actual).toHaveLength(expected.length);
  const errors = expected.map(
    (value, i) => Math.abs(actual[i] - value) / (1 + Math.abs(value)),
  );
  expect(Math.max(...errors)).toBeLessThan(1e-10);
}

function expectColumns(actual, expected) {
  expect(actual.names).toEqual(expected.names);
  expected.values.forEach((column, k) =>
    expectSameColumn(actual.values[k], column),
  );
}

test.each(r.fixed)("~ $right is R's model matrix", (expected) => {
  const design = designOf(expected.right);
  expectColumns(design.fixed, expected.fixed);
  expectSameColumn(design.offset ?? [], expected.offset ?? []);
  expectColumns(design.fixedOn(toTable(r.new)).fixed, expected.onNew);
});

test.each(r.ofAllRows)(
  "~ $right is R's, also for some of its rows",
  (expected) => {
    const design = designOf(expected.right);
    expectColumns(design.fixed, expected.fixed);
    expectColumns(design.fixedOn(toTable(r.subset)).fixed, expected.onNew);
  },
);

test.each(r.sumCoded)("~ $right is R's under contr.sum", (expected) => {
  const design = designOf(expected.right, "sum");
  expectColumns(design.fixed, expected.fixed);
  expectColumns(design.fixedOn(toTable(r.new)).fixed, expected.onNew);
});

test.each(r.random)("~ $right has lme4's random terms", (expected) => {
  const { fixed, random } = designOf(expected.right);
  expectColumns(fixed, expected.fixed);
  expect(random).toHaveLength(expected.random.length);
  expected.random.forEach((term, k) => {
    expectColumns(random[k], term);
    expect(random[k].group).toBe(term.group);
    expect(random[k].factor.levels).toEqual(term.levels);
    expect([...random[k].factor.codes]).toEqual(term.codes);
  });
});
