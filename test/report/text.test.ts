import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseArguments } from "../../src/cli/arguments.js";
import { command } from "../../src/cli/commands/diagnose.js";
import { sectionsOf } from "../../src/report/content/index.js";
import { textReport } from "../../src/report/index.js";
import { asFlags } from "../../src/report/command-line.js";
import {
  grid,
  numberColumns,
  paragraph,
  section,
  textColumns,
} from "../../src/report/content/blocks.js";
import { commonFormat, pEquals, significant } from "../../src/format.js";
import { asText } from "../../src/report/text/layout.js";
import { resultOf } from "./results.js";

const SEEDED = { seed: 1, numRuns: 300 };

test("a printed number keeps its significant digits", () => {
  const sizes = fc.double({ min: 1e-200, max: 1e200, noNaN: true });
  const keepsDigits = (x, y) => {
    for (const text of [significant(x), commonFormat([x, y])(x)]) {
      expect(Math.abs(Number(text) / x - 1)).toBeLessThan(5.1e-4);
    }
  };
  fc.assert(fc.property(sizes, sizes, keepsDigits), SEEDED);
});

test("no value is printed as -0, and no p-value as 0", () => {
  expect(commonFormat([1])(-1e-9)).toBe("0.000");
  expect([0, 3e-7, 0.002].map(pEquals)).toEqual([
    "p < 1e-16",
    "p = 3.0e-07",
    "p = 0.0020",
  ]);
});

test("columns line up under accents and ideographs", () => {
  const columns = [...textColumns("name", "unused"), ...numberColumns("n")];
  const rows = [
    ["東京", "", "1"],
    ["e\u0301", "", "20"],
  ];
  expect(asText(section("T", grid(columns, rows)))).toBe(
    "T\n  name   n\n  東京   1\n  e\u0301     20\n",
  );
});

test("a grid too wide for a terminal continues below", () => {
  const cell = "9".repeat(40);
  const columns = [...textColumns(""), ...numberColumns("A", "B", "C")];
  const text = asText(section("T", grid(columns, [["x", cell, cell, cell]])));
  expect(text).toMatch(/^T\n +A +B\n +x +9+ +9+\n\n +C\n +x +9+\n$/);
});

test("wrapping loses no word, and prints no control character", () => {
  const wraps = (text) => {
    const lines = asText(section("", paragraph(text))).split("\n");
    expect(lines.join("")).not.toMatch(/\p{Cc}/u);
    const letters = (some) => some.replace(/[^!-~]/g, "");
    expect(letters(lines.join(""))).toBe(letters(text));
  };
  const texts = fc.string({ unit: "binary-ascii", size: "large" });
  fc.assert(fc.property(texts, wraps), SEEDED);
});

test("options survive a shell and the command's parser", () => {
  const options = {
    formula: "`it's $HOME` ~ x + (1 | g)",
    param: ['a ~ I(x != "b")', "c ~ 1"],
    bootstrap: 0,
    remedies: false,
  };
  const flags = asFlags({
    ...options,
    hold: { a: 1, b: -2 },
    cut: { x: [0, 1] },
  });
  const words = execFileSync("sh", ["-c", `printf '%s\\n' data ${flags}`]);
  const args = String(words).trimEnd().split("\n");
  expect(parseArguments(args, command).options).toEqual({
    ...options,
    hold: "a=1,b=-2",
    cut: ["x=0,1"],
  });
});

test("a model that passes says what was checked, and what was not", async () => {
  const text = textReport(await resultOf("passing"));
  expect(text).toMatch(/^No fault was found\n/);
  expect(text).toMatch(/holds +Random effects are normal/);
  expect(text).toMatch(/not checked +dispersion, zeros/);
  expect(text).not.toMatch(/FAILS|What is wrong|Repaired/);
});

test("each finding has its place in the checklist, and no other check fails", async () => {
  const result = await resultOf("sleep");
  const text = textReport(result);
  expect(text).toContain("Levels of Subject differ in their trend over Days.");
  expect(text).toContain("nearly doubles");
  expect(text.match(/FAILS/g)).toHaveLength(result.findings.length);
});

test("original and repaired estimates have intervals, and so have the family's parameters", async () => {
  const diagnosis = await resultOf("sleep");
  const lines = textReport(diagnosis).split("\n");
  const numbersIn = (label) =>
    lines
      .find((line) => line.startsWith(`  ${label}  `))
      .match(/\d+\.\d+(?!\d*e)/g);
  const limitsOf = ({ estimate, lower, upper }) => [estimate, lower, upper];
  const { inference } = diagnosis.repaired;
  expect(numbersIn("Days").slice(0, 6)).toEqual(
    [diagnosis.inference, inference]
      .flatMap(({ coefficients }) => limitsOf(coefficients[1]))
      .map((value) => value.toFixed(2)),
  );
  const df = inference.parameters.find(({ name }) => name === "df(residual)");
  expect(numbersIn("df of t errors")).toEqual(
    limitsOf(df).map((value) => value.toPrecision(3)),
  );
});

test("the paragraph for a paper says when a model was chosen after seeing the data", async () => {
  const paragraphOf = async (name, context) =>
    sectionsOf(await resultOf(name), { details: true, ...context }).find(
      ({ role }) => role === "paper",
    ).blocks[0].text;
  const repaired = await paragraphOf("sleep");
  expect(repaired).toContain("180 observations from 18 levels of Subject");
  expect(repaired).toContain("Days, 10.47 (95% CI 8.88 to 12.05, p < 0.001)");
  expect(repaired).toMatch(/After seeing the data.*random slope on Days/);
  expect(await paragraphOf("passing")).not.toMatch(/seeing the data/);
  expect(await paragraphOf("passing", { changedFrom: "y ~ 1" })).toContain(
    "chosen after seeing the data, starting from y ~ 1",
  );
});
