import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Table, toTable } from "../../src/data/table.js";
import { InputError } from "../../src/errors.js";
import { didYouMean } from "../../src/wording.js";

const column = (x) => toTable({ x });
const labels = ({ levels, codes }) => Array.from(codes, (code) => levels[code]);

describe("cells", () => {
  test("rows and columns give the same table", () => {
    const rows = [{ a: 1 }, { a: null, b: "v" }, { a: 3, b: "u" }];
    const columns = { a: Float32Array.of(1, NaN, 3), b: [undefined, "v", "u"] };
    for (const table of [toTable(rows), toTable(columns)]) {
      expect(table.names).toEqual(["a", "b"]);
      expect([...table.numbers("a")]).toEqual([1, NaN, 3]);
      expect(labels(table.factor("b"))).toEqual([undefined, "v", "u"]);
    }
  });

  test.each([
    [
      [" 1.5", "NA", "-2e3", ".", "", "−4"],
      "number",
      [1.5, NaN, -2e3, NaN, NaN, -4],
    ],
    [[true, false, null], "logical", [1, 0, NaN]],
    [["TRUE", "false", "True"], "logical", [1, 0, 1]],
    [BigInt64Array.of(3n, -4n), "number", [3, -4]],
  ])("%s is a %s column", (cells, kind, values) => {
    expect(column(cells).kind("x")).toBe(kind);
    expect([...column(cells).numbers("x")]).toEqual(values);
  });

  test("a numeral has the value that JavaScript gives it", () => {
    const numerals = fc.stringMatching(/^-?\d{1,10}(\.\d{0,10})?(e-?\d)?$/);
    const agrees = (cells) => {
      expect([...column(cells).numbers("x")]).toEqual(cells.map(Number));
    };
    fc.assert(fc.property(fc.array(numerals, { minLength: 9 }), agrees), {
      seed: 1,
    });
  });

  test.each([
    [["1", "2", "oops", "4"], /"x" has "oops" in row 3.*--missing x=oops/],
    [["<LOD", "<LOD", "<LOD", "0.2", "0.3"], /"<LOD" in row 1/],
    [["12%", "15%"], /"12%" in row 1/],
    [["1,5", "2,5"], /"1,5" in row 1.*--decimal/],
    [["1", "0x10"], /"0x10" in row 2/],
  ])("%s is a number column with a stray word", (cells, message) => {
    expect(column(cells).kind("x")).toBe("number");
    expect(() => column(cells).numbers("x")).toThrow(message);
  });

  const repeated = (cells, times) => Array(times).fill(cells).flat();
  const DOSES = Array.from({ length: 40 }, (_, i) => `${i + 1}`);

  test.each([
    [repeated(["placebo", "20", "5"], 9), ["5", "20", "placebo"]],
    [
      ["3+", ...repeated(["0", "1", "2"], 30)],
      ["0", "1", "2", "3+"],
    ],
  ])("a few numbers and a category are a factor: %#", (cells, levels) => {
    expect(column(cells).kind("x")).toBe("text");
    expect(column(cells).factor("x").levels).toEqual(levels);
    expect(() => column(cells).numbers("x")).toThrow(/Replace it by the/);
  });

  test.each([
    ["a typing error", ["l", ...repeated(["0", "1"], 30)], true],
    [
      "a misspelt category",
      ["PLACEBO", ...repeated(["1", "2", "placebo"], 30)],
      false,
    ],
    ["a remark", [...DOSES, "about 3"], false],
    ["a word for zero", [...DOSES, "none"], false],
    ["too little to detect", [...DOSES, "ND"], false],
    ["a category", [...DOSES, ...repeated(["placebo"], 20)], false],
    ["a range", [...DOSES, "<LOD"], false],
    ["a unit", [...DOSES, "12%"], false],
  ])("%s among numbers is an error", (_, cells, advisesMissing) => {
    expect(column(cells).kind("x")).toBe("number");
    expect(() => column(cells).numbers("x")).toThrow(
      advisesMissing ? /--missing/ : /^(?!.*--missing)/,
    );
  });

  test("a column that is not used is not converted", () => {
    const table = toTable([{ x: 1, when: new Date() }]);
    expect([...table.numbers("x")]).toEqual([1]);
    expect(() => table.kind("when")).toThrow(/"when".*row 1/);
  });

  test("names of Object's own properties are ordinary names", () => {
    const table = toTable(JSON.parse('[{"__proto__":1,"constructor":2},{}]'));
    expect([...table.numbers("__proto__")]).toEqual([1, NaN]);
    expect([...table.numbers("constructor")]).toEqual([2, NaN]);
    expect(table.has("toString")).toBe(false);
  });

  test("an accent finds its column however it is encoded", () => {
    expect([...toTable({ "a\u0302ge": [4] }).numbers("âge")]).toEqual([4]);
  });

  test.each([
    [null, /array of row objects/],
    [[], /no rows/],
    [[{ x: 1 }, null], /Row 2/],
    [{ x: [1, 2], y: [1] }, /"y" has 1 values, but "x" has 2/],
    [{ x: "12" }, /"x" is not an array/],
    [new Array(10_000_001), /10,000,000 rows/],
  ])("malformed data %# are refused", (data, message) => {
    expect(() => toTable(data)).toThrow(InputError);
    expect(() => toTable(data)).toThrow(message);
  });
});

describe("factors", () => {
  test.each([
    [
      [10, 9, -1, 10],
      ["-1", "9", "10"],
    ],
    [
      [1e9, 2.5, NaN],
      ["2.5", "1000000000"],
    ],
    [
      ["b", "a", "B", "é", "z"],
      ["B", "a", "b", "z", "é"],
    ],
    [
      ["10", "7", "007", 7],
      ["007", "7", "10"],
    ],
    [
      ["1.10", "1.1", "1E2", "100"],
      ["1.1", "1.10", "100", "1E2"],
    ],
    [
      ["1234567890123456789", 1234567890123456788n],
      ["1234567890123456788", "1234567890123456789"],
    ],
    [
      ["10", "x", "9"],
      ["9", "10", "x"],
    ],
  ])("%s has the levels %s", (cells, levels) => {
    expect(column(cells).factor("x").levels).toEqual(levels);
  });

  test("codes lead back to the values", () => {
    const values = fc.oneof(
      ...[
        fc.integer({ min: -9, max: 9 }),
        fc.integer(),
        fc.double({ noNaN: true }),
      ].map((value) => fc.array(value, { minLength: 1 })),
    );
    const roundTrip = (cells) => {
      expect(labels(column(cells).factor("x"))).toEqual(cells.map(String));
    };
    fc.assert(fc.property(values, roundTrip), { seed: 2 });
  });
});

describe("derived tables", () => {
  const table = toTable({ x: [5, 6, "oops", 8], g: ["a", "b", "c", "d"] });
  const picked = table
    .select(Int32Array.of(0, 1, 3))
    .select(Int32Array.of(2, 0));

  test("a selection remembers the original rows", () => {
    expect([...picked.numbers("x")]).toEqual([8, 5]);
    expect(picked.factor("g").levels).toEqual(["a", "d"]);
    expect(picked.sourceRow(0)).toBe(3);
    expect(picked.describeRow(0)).toBe("row 4");
  });

  test("adding a column leaves the original alone", () => {
    const changed = picked
      .with("x", Float64Array.of(1, 2))
      .with("y", Float64Array.of(3, 4));
    expect(changed.names).toEqual(["x", "g", "y"]);
    expect([...changed.numbers("x")]).toEqual([1, 2]);
    expect([...picked.numbers("x")]).toEqual([8, 5]);
  });

  test("a packed table survives structured cloning", () => {
    const copy = Table.unpack(structuredClone(picked.pack(["g"])));
    expect(copy.names).toEqual(["g"]);
    expect(labels(copy.factor("g"))).toEqual(["d", "a"]);
    expect(copy.describeRow(0)).toBe("row 4");
  });
});

test("a misspelt name gets the nearest, and only a near one", () => {
  expect(didYouMean("tretment", ["time", "treatment"])).toBe(
    ' Did you mean "treatment"?',
  );
  expect(didYouMean("ID", ["id"])).toBe(' Did you mean "id"?');
  expect(didYouMean("x", ["y", "weight"])).toBe("");
  expect(() => column([1]).numbers("dose")).toThrow(/The columns are "x"/);
});
