import { describe, expect, test } from "vitest";
import { toTable } from "../../src/data/table.js";
import { InputError } from "../../src/errors.js";
import { buildDesign } from "../../src/formula/design.js";
import { completeRows } from "../../src/formula/frame.js";
import { parseExpression, parseFormula } from "../../src/formula/parse.js";
import { readCategories, readResponse } from "../../src/formula/response.js";
import { Random } from "../../src/numeric/random.js";
import { dot } from "../../src/numeric/vector.js";

const DATA = {
  x: [1, 2, 0, 5],
  f: ["a", "b", "c", "a"],
  id: [7, 7, 9, 9],
  gap: [1, 2, null, 4],
  empty: [null, null, null, null],
  typo: ["1", "2", "3", "four"],
  huge: [1, Infinity, 1, 1],
};

function prepare(text, data = DATA) {
  const right = parseExpression(text);
  const { table, notes } = completeRows(toTable(data), [right]);
  const design = buildDesign(right, table);
  return { ...design, notes: [...notes, ...design.notes] };
}

describe("missing values", () => {
  test("in unused columns drop nothing and copy nothing", () => {
    const table = toTable(DATA);
    const result = completeRows(
      table,
      [parseExpression("gap * x * pi")],
      ["gap"],
    );
    expect(result.table).toBe(table);
    expect(result.notes).toEqual([]);
  });

  test("are counted, and a level that they empty is named", () => {
    const { fixed, notes } = prepare("f + gap");
    expect(fixed.names).toEqual(["(Intercept)", "fb", "gap"]);
    expect(notes.map(({ code }) => code)).toEqual(["missing", "empty-level"]);
    expect(notes[0].message).toMatch(/1 of 4 rows.*1 in "gap"/);
    expect(notes[1].message).toMatch(/level "c" of "f"/);
  });
});

test.each([
  ["x + gaps", /no column "gaps". Did you mean "gap"\?\n {2}x \+ gaps\n {6}\^/],
  ["empty", /"empty" is missing in every row/],
  ["gap + typo", /"typo" has "four" in row 4/],
  ["exp(-huge)", /"huge" is infinite in row 2/],
  ["log(x)", /log\(x\) is infinite in row 3/],
  ["I(sqrt(1 - x) > 0)", /not a number in row 2/],
  ["log(f)", /"f" has "a" in row 1/],
  ["lgo(x)", /Did you mean "log"/],
  ["x^2", /write I\(x\^2\)/],
  ["2 * x", /Put arithmetic in I\(\)/],
  ["x + 1 | id", /in parentheses/],
  ["x:(1 | id)", /can only be added/],
  ["x - offset(id)", /can only be added/],
  ["(0 | id)", /no effects/],
  ["(1 | id + f)", /crossed groups/],
  ["(1 | id) + (x | id)", /write \(0 \+ x \| id\)/],
  ["poly(id, 2)", /more than 2 distinct values/],
  ["factor(0 * x)", /"0" in every row/],
  ["relevel(f, 'z')", /No row has the level "z"/],
  ["factor(f, levels = c('a', 'b'))", /"c" is not in this list/],
  ["factor(f, exclude = 1)", /no argument "exclude"/],
  ["factor(f, labels = 1:2)", /3 levels \("a", "b", "c"\)/],
  ["factor(x, levels = c(1, 1))", /"1" is listed twice/],
  ["cut(x, c(0, 2, 5))", /"x" is 0 in row 3.*include.lowest = TRUE/],
  ["cut(x, c(-1, 2, 4))", /"x" is 5 in row 4.*-Inf and Inf/],
  ["cut(x, c(-1, 2, 2, 9))", /break 2 occurs twice/],
  ["cut(x, 1)", /whole number from 2/],
  ["cut(x, id)", /the same in every row/],
  ["cut(x, seq(0, 5, -1))", /never reaches its end/],
  ["cut(x, 0:1e9)", /10,000 values/],
  ["cut(x, 2, labels = 'a')", /2 intervals/],
  ["ns(x, knots = 7)", /between the boundary knots, 0 and 5/],
  ["ns(0 * x, 2)", /is constant/],
  ["ns(f, 2)", /"f" has "a" in row 1/],
  ["bs(x, 2)", /"df" must be a whole number from 3/],
  ["bs(x, Boundary.knots = 1)", /two different numbers/],
  ["log(ns(x, 2))", /ns\(\) cannot be used here/],
  ["ave(x, id, FUN = cumsum)", /choices for FUN are mean/],
  ["ave(x, id, FUN = function(v) 1)", /FUN = mean/],
  ["ave(x, f, FUN = sd)", /not a number in row 2/],
  ["as.Date(f)", /"f" has "a" in row 1, which is not a date/],
  ["as.Date(f, '%m/%Y')", /one day \(%d\)/],
  ["rms::rcs(x, 3)", /package rms are not available/],
  ["s(x)", /write ns\(x, 3\)/],
])("~ %s is refused", (text, message) => {
  expect(() => prepare(text)).toThrow(message);
});

test("designs past a limit are refused", () => {
  const column = (levels) =>
    Array.from({ length: 2000 }, (_, i) => `v${i % levels}`);
  const data = Object.fromEntries(
    [..."abcdefghij"].map((name) => [name, column(40)]),
  );
  expect(() => prepare("a", { a: column(1001) })).toThrow(/1,000 levels/);
  expect(() => prepare("a * b", data)).toThrow(/500 columns/);
  expect(() => prepare([..."abcdefghij"].join("*"), data)).toThrow(
    /1,000 terms/,
  );
});

describe("levels", () => {
  test("factor() and a group accept a number column with words", () => {
    const { variables, random } = prepare("factor(typo) + (1 | typo)");
    expect(variables[0].factor.levels).toEqual(["1", "2", "3", "four"]);
    expect(random[0].factor.levels).toHaveLength(4);
  });

  test("padded decimals are named as R names them", () => {
    const design = prepare("factor(d)", { d: ["0.50", "1.00", "0.25"] });
    expect(design.fixed.names.slice(1)).toEqual(["factor(d)0.5", "factor(d)1"]);
    const { values } = design.fixedOn(toTable({ d: [0.5] })).fixed;
    expect(values.map(([value]) => value)).toEqual([1, 1, 0]);
  });

  test.each([
    ["g", ["Male", "male", "female"]],
    ["(1 | g)", ["007", "7", "8"]],
  ])("in %s, levels that look alike are noted", (text, g) => {
    expect(prepare(text, { g }).notes).toMatchObject([
      { code: "similar-levels" },
    ]);
  });

  test("numbers with units are not a silent factor", () => {
    const data = { dose: ["0.5 mg", "10 mg", "2mg"] };
    expect(prepare("dose", data).notes).toMatchObject([{ code: "units" }]);
    expect(prepare("factor(dose)", data).notes).toEqual([]);
  });

  test.each([
    ["ordered(f)", "level-order", /"a", "b", "c"/],
    ["as.numeric(f)", "level-order", /factor\(f, levels/],
    ["relevel(factor(x), ref = 2)", "reference-level", /level "2".*level "1"/],
    ["cut(x, c(-1, 2, 3, 9))", "empty-level", /"\(2,3\]"/],
  ])("%s has the note %s", (text, code, message) => {
    const notes = [{ code, message: expect.stringMatching(message) }];
    expect(prepare(text).notes).toEqual(notes);
  });

  test("polynomial contrasts are orthonormal for 200 levels", () => {
    const x = Array.from({ length: 200 }, (_, i) => i);
    const [, ...columns] = prepare("ordered(x)", { x }).fixed.values;
    const products = columns.map((column) => dot(column, columns[190]));
    products.forEach((p, k) => expect(p).toBeCloseTo(Number(k === 190), 12));
  });

  test("overlapping random terms have distinct names", () => {
    const { random } = prepare("(x | id) + (log(x + 1) | id)");
    expect(random[1].names).toEqual(["(Intercept).1", "log(x + 1)"]);
  });

  test("terms on one group share its factor", () => {
    const { random } = prepare("(x || id) + (1 | id:f) + (0 + x | f:id)");
    expect(random[1].factor).toBe(random[0].factor);
    expect(random[3].factor).toBe(random[2].factor);
  });

  test("labels with colons do not merge groups", () => {
    const { random } = prepare("(1 | a:b)", {
      a: ["p:q", "p"],
      b: ["r", "q:r"],
    });
    expect(new Set(random[0].factor.levels).size).toBe(2);
  });
});

describe("new data", () => {
  const design = prepare("I(x - mean(x)) + f + (x | id)");

  test("keep the original mean", () => {
    const { fixed } = design.fixedOn(toTable([{ x: 10, f: "c" }]));
    expect(fixed.values.map(([value]) => value)).toEqual([1, 8, 0, 1]);
  });

  test("keep a known group's ave(), and give a new group its own", () => {
    const table = toTable({ x: [10, 20, 40], id: [7, 8, 8] });
    const { values } = prepare("ave(x, id)").fixedOn(table).fixed;
    expect([...values[1]]).toEqual([1.5, 30, 30]);
  });

  test.each([
    ["cut(x, 2)", { x: [1, 9] }, /"x" is 9 in row 2, outside/],
    ["cut(x, c(-1, 2, 3, 9))", { x: [2.5] }, /"\(2,3\]" in row 1/],
    ["factor(id, labels = 1:2)", { id: [1] }, /"id" is "1" in row 1/],
    ["as.numeric(f)", { f: ["a", "d"] }, /"f" is "d" in row 2/],
    ["interaction(f, id)", { f: ["b"], id: [9] }, /is "b.9" in row 1/],
  ])("outside the levels of %s are refused", (text, data, message) => {
    expect(() => prepare(text).fixedOn(toTable(data))).toThrow(message);
  });

  test("may have a new combination in a group made by interaction()", () => {
    const table = toTable({ f: ["b", "b", "z"], id: [9, 7, 7] });
    const [{ factor }] = prepare("(1 | interaction(f, id))").randomOn(
      table,
      true,
    );
    expect([...factor.codes]).toEqual([-1, 1, -1]);
  });

  test("do not take the id 7 for the id 007", () => {
    const { randomOn } = prepare("(1 | id)", { id: ["007", "008"] });
    const [{ factor }] = randomOn(toTable({ id: ["7", "007"] }), true);
    expect([...factor.codes]).toEqual([-1, 0]);
  });

  test("may have a new group, or none, but no new level", () => {
    const table = toTable({ x: [1, 2], f: ["a", "d"], id: [9, 8] });
    expect([...design.randomOn(table, true)[0].factor.codes]).toEqual([1, -1]);
    const [{ factor }] = design.randomOn(toTable({ x: [1] }), false);
    expect(factor).toEqual({ levels: ["7", "9"], codes: Int32Array.of(-1) });
    expect(() => design.fixedOn(table)).toThrow(/"f" is "d" in row 2/);
  });
});

describe("responses", () => {
  const respond = (text, data, binomial = true) =>
    readResponse(parseExpression(text), toTable(data), binomial);

  test.each([
    ["y", ["Yes", "no", "YES", "yes"]],
    ["y", ["TRUE", "false", "true", "True"]],
    ["y > 2", [3, 2, 4, 5]],
    ["factor(y)", [10, 9, 10, 10]],
    ["relevel(y, 'well')", ["ill", "well", "ill", "ill"]],
  ])("%s of %s is 1, 0, 1, 1", (text, y) => {
    expect([...respond(text, { y }).values]).toEqual([1, 0, 1, 1]);
  });

  test("the coding of text is stated", () => {
    const [note] = respond("y", { y: ["Yes", "no"] }).notes;
    expect(note.code).toBe("response-coding");
    expect(note.message).toMatch(/"Yes" counts as a success/);
  });

  test("cbind gives successes and trials", () => {
    const { values, trials } = respond("cbind(p * n, n - p * n)", {
      p: [0.07, 0],
      n: [100, 0],
    });
    expect([...values, ...trials]).toEqual([7, 0, 100, 0]);
  });

  test.each([
    ["cbind(y, 3 - y)", [1, 4], /"3 - y" is -1 in row 2/],
    ["cbind(y, 3)", [1, 0.5], /"y" is 0.5 in row 2/],
    ["cbind(y)", [1], /cbind\(successes, failures\)/],
    ["y", ["no", "yes", "yse", "no", "yes"], /"yse", in row 3/],
    ["y", ["yes", "Yes"], /in every row/],
    ["y", ["no", "yes"], /--family binomial/, false],
    ["cbind(y, y)", [1], /--family binomial/, false],
  ])("%s of %s is refused", (text, y, message, binomial = true) => {
    expect(() => respond(text, { y }, binomial)).toThrow(message);
  });
});

describe("dates", () => {
  const d = ["1970-01-02", "2024-02-29", "1969/12/31"];

  test("are days in arithmetic, and categories with a note by themselves", () => {
    const { fixed } = prepare("as.numeric(d)", { d });
    expect([...fixed.values[1]]).toEqual([1, 19782, -1]);
    expect(prepare("d", { d }).notes).toMatchObject([{ code: "dates" }]);
    expect(prepare("ns(d, 2)", { d }).variables).toMatchObject([
      { label: "as.numeric(d)" },
    ]);
  });

  test.each([
    ["as.numeric(d)", [...d, "2023-02-29"], /"2023-02-29" in row 4/],
    ["as.numeric(d)", [...d, "unknown"], /"unknown" in row 4/],
    ["as.numeric(d)", ["21/04/2024", "01/05/2024"], /format = "%d/],
    ["as.numeric(d)", ["21.04.2024", "01.05.2024"], /format = "%d/],
    ["as.Date(d, '%d/%m/%y')", ["21/04/2024"], /in the format "%d/],
    ["as.Date(d, '%m/%d/%Y')", ["21/04/2024"], /"21.04.2024" in row 1/],
  ])("%s of %s is refused", (text, d, message) => {
    expect(() => prepare(text, { d })).toThrow(message);
  });
});

describe("ordered categories", () => {
  const read = (text, y) =>
    readCategories(parseFormula(`${text} ~ x + (1 | g)`).left, toTable({ y }));
  const words = ["mid", "low", "high", "low"];

  test.each([
    ["y", [9, 2, 10, 2], ["2", "9", "10"]],
    ["ordered(y)", [9, 2, 10, 2], ["2", "9", "10"]],
    ["factor(y, labels = c('a', 'b', 'c'))", [9, 2, 10, 2], ["a", "b", "c"]],
    ["cut(y, c(0, 5, 9, 20))", [9, 2, 10, 2], ["(0,5]", "(5,9]", "(9,20]"]],
    ["ordered(y, c('low', 'mid', 'high'))", words, ["low", "mid", "high"]],
    ["factor(y, c(0, 1, '2+'))", ["1", "0", "2+", "0"], ["0", "1", "2+"]],
  ])("%s of %s is 1, 0, 2, 0", (text, y, categories) => {
    expect(read(text, y)).toMatchObject({
      values: Float64Array.of(1, 0, 2, 0),
      categories,
    });
  });

  test.each(["y", "ordered(y)", "factor(y, labels = 1:3)"])(
    "%s of text shows a formula that states the order",
    (text) => {
      expect(() => read(text, words)).toThrow(
        'ordered(y, levels = c("high", "low", "mid")) ~ x + (1 | g)',
      );
    },
  );

  test.each([
    ["ordered(y, 1:3)", [1, 3], /"y" has no row in the category "2"/],
    ["ordered(y, c('low', 'mid'))", words, /"y" is "high" in row 3.*Add it/],
    ["y", [...Array(51).keys()], /"y" has 51 categories.*cut\(y, 10\)/],
    ["y", ["1", "2", "3", "lost"], /"lost" in row 4/],
    ["y", [2, 2], /"2" in every row/],
  ])("%s of %s is refused", (text, y, message) => {
    expect(() => read(text, y)).toThrow(message);
  });
});

test("any call with any arguments gives a finite design or an InputError", () => {
  const random = new Random(5);
  const pick = (items) => items[Math.floor(random.uniform() * items.length)];
  const functions =
    "ns bs cut ave ordered factor relevel interaction as.Date as.numeric c seq quantile".split(
      " ",
    );
  const names = [
    "",
    "",
    "",
    "",
    "df=",
    "knots=",
    "levels=",
    "labels=",
    "FUN=",
    "Boundary.knots=",
  ];
  const atoms = [
    "x",
    "x",
    "id",
    "f",
    "0",
    "2",
    "3",
    "Inf",
    "FALSE",
    "'a'",
    "1:3",
    "c()",
    "c(0, 5)",
  ];
  const call = (depth) => {
    const argument = () =>
      depth > 0 && random.uniform() < 0.25 ? call(depth - 1) : pick(atoms);
    const rest = Array.from(
      { length: pick([0, 1, 1, 2]) },
      () => pick(names) + argument(),
    );
    return `${pick(functions)}(${[argument(), ...rest]})`;
  };
  let built = 0;
  for (let k = 0; k < 1500; k++) {
    const text = call(2);
    let design;
    try {
      design = prepare(text);
    } catch (error) {
      expect(error, text).toBeInstanceOf(InputError);
      continue;
    }
    built++;
    expect(
      design.fixed.values.every((x) => x.every(isFinite)),
      text,
    ).toBe(true);
    expect(design.fixedOn(toTable(DATA)).fixed, text).toEqual(design.fixed);
  }
  expect(built).toBeGreaterThan(50);
});
