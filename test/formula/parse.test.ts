import fc from "fast-check";
import { expect, test } from "vitest";
import { toTable } from "../../src/data/table.js";
import { InputError } from "../../src/errors.js";
import { buildDesign } from "../../src/formula/design.js";
import { parseExpression, parseFormula } from "../../src/formula/parse.js";
import { deparse, namesIn } from "../../src/formula/syntax.js";

function bracketed(node) {
  if (node.kind === "unary") {
    return `[${node.operator}${bracketed(node.operand)}]`;
  }
  if (node.kind !== "binary") return deparse(node);
  return `[${bracketed(node.left)}${node.operator}${bracketed(node.right)}]`;
}

// The groupings are those of R's help page ?Syntax.
test.each([
  ["a - b - c", "[[a-b]-c]"],
  ["a^b^c", "[a^[b^c]]"],
  ["-a^2", "[-[a^2]]"],
  ["a^-b*c", "[[a^[-b]]*c]"],
  ["-a:b", "[[-a]:b]"],
  ["a + 12 * a:t", "[a+[12*[a:t]]]"],
  ["!a == b & c | d", "[[[![a==b]]&c]|d]"],
  ["1 + t || a/b", "[[1+t]||[a/b]]"],
])("%s is %s", (text, grouping) => {
  expect(bracketed(parseExpression(text))).toBe(grouping);
});

test("a formula has sides, and its names come in order", () => {
  const { left, right } = parseFormula(
    "größe ~ A/(1+exp(r*(`día 1`/10-A)))+poly(x,2,raw=T)",
  );
  expect(deparse(left)).toBe("größe");
  expect(deparse(right)).toBe(
    "A/(1 + exp(r * (`día 1`/10 - A))) + poly(x, 2, raw = T)",
  );
  expect(namesIn(right)).toEqual(["A", "r", "día 1", "x"]);
  expect(parseFormula("~ x").left).toBeUndefined();
});

test.each([
  ["y ~ x + (1 | g", /never closed/, 8],
  ["y ~ x +", /ends too soon/, 7],
  ["y ~ body mass", /backticks/, 9],
  ["y ~ `x", /never closed/, 4],
  ["y ~ x ~ z", /one "~".*--param/, 6],
  ["y = x", /needs a "~"/, 2],
  ["y ~ d$x", /Unexpected "\$"/, 5],
  ["y ~ x − 1", /typeset/, 6],
])("the error in %s is pointed at", (text, message, column) => {
  expect(() => parseFormula(text)).toThrow(message);
  expect(() => parseFormula(text)).toThrow(
    `\n  ${text}\n  ${" ".repeat(column)}^`,
  );
});

test.each([
  ["x".repeat(20_001), /20,000 characters/],
  [`${"x+".repeat(1000)}x`, /2,000 names and symbols/],
  [`${"(".repeat(60)}x${")".repeat(60)}`, /nested more than 50/],
  [`${"-".repeat(60)}x`, /nested more than 50/],
])("limit %# is enforced", (text, message) => {
  expect(() => parseExpression(text)).toThrow(message);
});

const table = toTable({ x: [1, 2, 3, 5], f: [..."abab"], g: [1, 1, 2, 2] });

test("the longest sum allowed does not overflow the stack", () => {
  const right = parseExpression(`I(${"x+".repeat(997)}x)`);
  expect(buildDesign(right, table).fixed.values[1][0]).toBe(998);
});

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(..."xxffg012", "'a'", "pi", "TRUE", "`a b`", "(x | g)"),
    fc
      .tuple(
        tie("expression"),
        fc.constantFrom(..."++-*/:^|>,=", "||", "==", "%in%"),
        tie("expression"),
      )
      .map((parts) => parts.join(" ")),
    fc
      .tuple(
        fc.constantFrom(
          "",
          "",
          "-",
          "!",
          "I",
          "log",
          "factor",
          "relevel",
          "poly",
          "scale",
          "offset",
          "mean",
          "c",
        ),
        tie("expression"),
      )
      .map(([name, inner]) => `${name}(${inner})`),
  ),
}));

test.each([
  ["text", fc.string({ unit: "binary" }), 0],
  [
    "symbols",
    fc.string({ unit: fc.constantFrom(..."xf1.e ()`'\\+-:|,%") }),
    10,
  ],
  ["expression", expression, 100],
])("any %s gives a finite design or an InputError", (_, texts, leastBuilt) => {
  let built = 0;
  const check = (text) => {
    let right, design;
    try {
      right = parseExpression(text);
      design = buildDesign(right, table);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      return;
    }
    built++;
    expect(deparse(parseExpression(deparse(right)))).toBe(deparse(right));
    expect(design.fixed.values.every((x) => x.every(Number.isFinite))).toBe(
      true,
    );
    expect(design.fixedOn(table).fixed).toEqual(design.fixed);
    expect(design.randomOn(table, true)).toEqual(design.random);
  };
  fc.assert(fc.property(texts, check), { seed: 5, numRuns: 3000 });
  expect(built).toBeGreaterThanOrEqual(leastBuilt);
});
