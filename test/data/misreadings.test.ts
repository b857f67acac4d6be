// Data that would give a wrong answer in silence, or a message that misses the cause.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { numberColumn } from "../../src/data/column.js";
import { missingCodes } from "../../src/data/missing-codes.js";
import { readTable } from "../../src/files.js";
import { fit } from "../../src/index.js";
import { Random } from "../../src/numeric/random.js";
import { textReport } from "../../src/report/index.js";
import { inProject } from "../support/project.js";

const SLEEP = "Reaction ~ Days + (1 | Subject)";
/** lme4's log-likelihood of that model for sleepstudy. */
const CLEAN = -897.0393;
const bytesOf = (name) => readFileSync(inProject(`test/data/${name}`));
const open = (name, options) => readTable(bytesOf(`fixtures/${name}`), options);
const read = (text, options) => readTable(Buffer.from(text), options);
const codesOf = ({ notes }) => notes.map(({ code }) => code);
const noteOf = ({ notes }, code) =>
  notes.find((note) => note.code === code)?.message;
const range = (count, step = 1) =>
  Array.from({ length: count }, (_, i) => i * step);
const repeated = (cells, times) => Array(times).fill(cells).flat();

/** Sixty rows in ten groups, with the column x made of recurring cells. */
const withCells = (cells) => ({
  y: range(60).map((i) => Math.sin(i) + (i % 10)),
  g: range(60).map((i) => i % 10),
  x: range(60).map((i) => cells[i % cells.length]),
});

describe("codes for a missing value", () => {
  test("-99 stays data, with a note whose flag removes it", async () => {
    const model = fit(await open("missing-code.csv"), { formula: SLEEP });
    expect(model.observations).toBe(180);
    expect(noteOf(model, "missing-code")).toMatch(
      /-99 in 6 rows, first in row 8 \(line 9\).*--missing Reaction=-99/,
    );
    const data = await open("missing-code.csv", { missing: "Reaction=-99" });
    const mended = fit(data, { formula: SLEEP });
    expect([mended.observations, codesOf(mended)]).toEqual([174, ["missing"]]);
  });

  test("a mark for one column leaves the others alone", async () => {
    const data = await read("id,age\n99,99\n7,n.k.\n8,30\n", {
      missing: ["age=99", "age=n.k."],
    });
    expect([...data.numbers("id")]).toEqual([99, 7, 8]);
    expect([...data.numbers("age")]).toEqual([NaN, NaN, 30]);
    expect(codesOf(await read("id,age\n1,2\n", { missing: "aeg=2" }))).toEqual([
      "missing-mark",
    ]);
  });

  const AGES = range(48).map((i) => 18 + i);
  test.each([
    [[...AGES, 999], [999]],
    [[...AGES, 99, 99], [99]],
    [[...AGES, -1], [-1]],
    [
      [...AGES, -999, 997, 998, 999],
      [-999, 997, 998, 999],
    ],
    [[...range(50, 1000), -9], [-9]],
    [[...repeated([1, 2, 3, 4, 5], 20), 9, 9, 9], [9]],
    [
      [...repeated([1, 2, 3], 20), -9, -8, NaN],
      [-9, -8],
    ],
    [[...range(30, 0.1), 999.9], [999.9]],
    [range(100), []],
    [repeated([-1, 0, 1], 9), []],
    [repeated([-7, 0, 7, 14], 9), []],
    [repeated([0, 1, 2, 9], 9), []],
    [[...repeated([0, 1, 2, 3], 20), 9], []],
    [[...AGES, 1000], []],
  ])("case %# has the codes it should", (values, codes) => {
    expect(missingCodes(numberColumn(Float64Array.from(values)))).toEqual(
      codes,
    );
  });

  test("skewed counts and rounded measurements seldom seem to have one", () => {
    const random = new Random(1);
    const flagged = range(2000).filter((k) => {
      const [centre, spread] = [(k % 7) * 0.7, 0.3 + (k % 5) * 0.2];
      const values = Float64Array.from({ length: 100 }, () => {
        const z = centre + spread * random.normal();
        return Math.round(k % 2 ? Math.exp(z) : 10 * z);
      });
      return missingCodes(numberColumn(values)).length > 0;
    });
    expect(flagged.length).toBeLessThan(10);
  });
});

describe("words for a missing value", () => {
  test("N/A stays a level, with a note", async () => {
    const formula = "Reaction ~ x + (1 | Subject)";
    const model = fit(await open("missing-word-in-factor.csv"), { formula });
    expect(model.fixed).toHaveLength(3);
    expect(noteOf(model, "missing-level")).toMatch(/"N\/A".*--missing x=N\/A/);
    const data = await open("missing-word-in-factor.csv", { missing: "x=N/A" });
    expect(fit(data, { formula }).fixed).toHaveLength(2);
  });

  test.each(["y ~ (1 | x)", "y ~ factor(x) + (1 | g)"])(
    "in %s, NULL among numbers stays a level",
    (formula) => {
      const model = fit(withCells([1, 2, 3, "NULL"]), { formula });
      expect(model.observations).toBe(60);
      expect(noteOf(model, "missing-level")).toContain('"NULL"');
    },
  );

  test.each(["N/A", "NULL", "n.a.", "?", "-", "#DIV/0!", ".a", "unknown"])(
    "%s is a missing number",
    (word) => {
      const formula = "y ~ log(x) + (1 | g)";
      const model = fit(withCells([1, 2, word]), { formula });
      expect(model.logLik).toBe(
        fit(withCells([1, 2, null]), { formula }).logLik,
      );
      expect(noteOf(model, "missing-word")).toContain(`"${word}" in 20 rows`);
    },
  );

  test.each([
    [["+", "-"]],
    [["Na", "K"]],
    [["none", "unknown", "some"]],
    [["SD", "ND"]],
  ])("%j are real levels", (cells) => {
    const model = fit(withCells(cells), { formula: "y ~ x + (1 | g)" });
    expect(codesOf(model)).toEqual([]);
  });

  test("N/A beside doses and a placebo is noted, and the placebo kept", () => {
    const model = fit(withCells([10, 20, "placebo", "N/A"]), {
      formula: "y ~ x + (1 | g)",
    });
    expect(codesOf(model)).toEqual(["missing-level", "mixed-column"]);
  });
});

describe("numbers that may be something else", () => {
  test("what R quoted stays a number, with a note", async () => {
    const data = await readTable(bytesOf("published/cake.csv"));
    const model = fit(data, {
      formula: "angle ~ temperature + (1 | replicate)",
    });
    expect(model.fixed).toHaveLength(2);
    expect(noteOf(model, "quoted-numbers")).toContain("factor(temperature)");
    const formula = "angle ~ factor(temperature) + (1 | replicate)";
    expect(codesOf(fit(data, { formula }))).toEqual([]);
  });

  test("a file that quotes every cell says nothing by it", async () => {
    const text = String(bytesOf("sets/sleepstudy.csv")).replace(
      /"?([^,"\n]+)"?/g,
      '"$1"',
    );
    expect(codesOf(fit(await read(text), { formula: SLEEP }))).toEqual([]);
  });

  test.each([
    [["2024-01-31", "2024-02-01", "2024-03-01"], "as.numeric(x)"],
    [[20240131, 20240201, 20240301], 'as.Date(x, format = "%Y%m%d")'],
  ])("the dates %j are noted with the way to a trend", (cells, term) => {
    const data = withCells(cells);
    expect(
      noteOf(fit(data, { formula: "y ~ x + (1 | g)" }), "dates"),
    ).toContain(term);
    expect(fit(data, { formula: `y ~ ${term} + (1 | g)` }).logLik).toBeCloseTo(
      fit(withCells([0, 1, 30]), { formula: "y ~ x + (1 | g)" }).logLik,
      6,
    );
  });
});

test.each([
  ["correct-incorrect.csv", "incorrect"],
  ["one-two-response.csv", "2"],
])(
  "in %s, the modelled outcome is %s and can be reversed",
  async (name, outcome) => {
    const data = await open(name);
    const model = fit(data, { formula: SLEEP, family: "binomial" });
    expect(model.outcome).toBe(outcome);
    const report = textReport({
      schema: 1,
      fit: model,
      contrasts: [],
    });
    expect(report.split("Random effects")[0]).toContain(
      `the chance of "${outcome}"`,
    );
    const [, left] = /response as (.*)\.$/.exec(
      noteOf(model, "response-coding"),
    );
    const formula = SLEEP.replace("Reaction", left);
    const reversed = fit(data, { formula, family: "binomial" });
    expect(reversed.fixed[1].estimate).toBeCloseTo(-model.fixed[1].estimate, 5);
  },
);

describe("layouts", () => {
  test.each([
    ["comments.csv", {}, "comments"],
    ["survey-export.csv", {}, "descriptions"],
    ["id-once.csv", { fill: "Subject" }, "filled"],
    ["wide.csv", { long: "Days" }, "long"],
    ["wide.csv", { long: "Days: Reaction.*" }, "long"],
  ])("%s with %j gives the clean result", async (name, options, code) => {
    const model = fit(await open(name, options), { formula: SLEEP });
    expect(model.logLik).toBeCloseTo(CLEAN, 3);
    expect(codesOf(model)).toEqual([code]);
  });

  test.each([
    ["id-once.csv", /"Subject" is blank in 162 rows.*--fill Subject/],
    ["wide.csv", /wide format.*--long "Days: Reaction\.\*"/],
  ])("the refusal of %s says how to read it", async (name, message) => {
    const data = await open(name);
    expect(() => fit(data, { formula: SLEEP })).toThrow(message);
  });

  test.each([
    ['# a, b\n\n# "c\nx;y\n1;2\n3;4\n', "x", ["comments"]],
    ["# made, today\nx,y\n1,2\n3,4\n", "x", ["comments"]],
    ["x,y\n1,2\n# a, b, c\n3,4\n", "x", ["comments"]],
    ["#x,y\n1,2\n3,4\n", "#x", []],
    ["# a\n#x,y\n1,2\n3,4\n", "#x", ["comments"]],
    ["x,y,g\nms,days,\n1,2,a\n3,4,b\n", "x", ["descriptions"]],
  ])("%j has two rows", async (text, name, codes) => {
    const data = await read(text);
    expect([[...data.numbers(name)], codesOf(data)]).toEqual([[1, 3], codes]);
  });

  test.each(["N/A,NULL,c", "<5,ND,c", "low,high,a"])(
    "a first row %s is data",
    async (row) => {
      expect((await read(`x,y,g\n${row}\n1,2,a\n3,4,b\n`)).rowCount).toBe(3);
    },
  );
});

describe("wide data", () => {
  const cellsOf = (table, name) => {
    const { levels, codes } = table.factor(name);
    return Array.from(codes, (code) => levels[code] ?? "NA").join(" ");
  };

  test.each([
    [
      "id,bp_10,bp_2,hr_2,hr_10,x1,x2\na,1,2,3,,5,6\nb,7,8,9,10,11,12",
      "t",
      {
        id: "a a b b",
        x1: "5 5 11 11",
        x2: "6 6 12 12",
        t: "2 10 2 10",
        bp: "2 1 8 7",
        hr: "3 NA 9 10",
        row: "1 1 2 2",
      },
    ],
    ["week1,week2\n5,6", "week", { week: "1 2", value: "5 6", row: "1 1" }],
    ["t1_ok,t2_ok\nyes,no", "t", { t: "1 2", ok: "yes no", row: "1 1" }],
    [
      "y_1,y_2,y_3,x_1,x_3\n1,2,3,4,5",
      "t: y_*; x_*",
      { t: "1 2 3", y: "1 2 3", x: "4 NA 5", row: "1 1 1" },
    ],
    [
      "pre,post,a,b\n1,2,TRUE,FALSE",
      "t: y = pre, post; z = a, b",
      { t: "pre post", y: "1 2", z: "TRUE FALSE", row: "1 1" },
    ],
    [
      "id,0,6\na,3,4",
      "t: y = *",
      { id: "a a", t: "0 6", y: "3 4", row: "1 1" },
    ],
  ])("%j is stacked by %j", async (text, long, expected) => {
    const table = await read(text, { long });
    const columns = table.names.map((name) => [name, cellsOf(table, name)]);
    expect(Object.fromEntries(columns)).toEqual(expected);
  });

  test("named visits keep their order, and errors name the file's line", async () => {
    const table = await read("y_pre,y_post\n1,2\n3,oops\n5,6", {
      long: "t: y_*",
    });
    expect(table.factor("t").levels).toEqual(["pre", "post"]);
    expect(() => table.numbers("y")).toThrow(/"oops" in row 4 \(line 3\)/);
  });

  test.each([
    ["id,week1,week2", "score ~ week + (1 | id)", '"week: score = week*"'],
    ["id,y_pre,y_post", "y ~ time + (1 | id)", '"time: y_*"'],
    ["id,v1,v2", "bp ~ time + (1 | id)", '"time: bp = v*"'],
  ])("for %s and %s, the advice is %s", async (header, formula, option) => {
    const data = await read(`${header}\n1,2,3\n`);
    expect(() => fit(data, { formula })).toThrow(`--long ${option}`);
  });

  test.each([
    ["t", /no columns whose names differ/],
    ["t: y_*", /must have one \* and match/],
    ["t: y = a, d", /no column "d"/],
    ["c: y = a, b", /two columns called "c"/],
    ["t: y = a, b; z = c", /must list 2 columns/],
    ["a*", /must start with a name/],
  ])("%j is refused", async (long, message) => {
    await expect(read("a,b,c\n1,2,3", { long })).rejects.toThrow(message);
  });
});
