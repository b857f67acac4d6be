import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { labelledColumn } from "../../src/data/column.js";
import { Table } from "../../src/data/table.js";
import { readTable } from "../../src/files.js";
import { fit, InputError } from "../../src/index.js";
import { fixtureData } from "../support/data.js";

const fixture = (name) =>
  readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const read = (content, options) => readTable(Buffer.from(content), options);
const codesOf = ({ notes }) => notes.map(({ code }) => code);

function contents(table, names = table.names) {
  const cellsOf = (name) => {
    const { levels, codes } = table.factor(name);
    return Array.from(codes, (code) => levels[code] ?? null);
  };
  return Object.fromEntries(names.map((name) => [name, cellsOf(name)]));
}

/** The table of fixtures/survey.R. */
const PLAIN = {
  id: ["1", "2", "3", "70000", null],
  weight_in_kilograms: ["0.5", null, "1200.25", null, "3"],
  site: ["Zürich", "Köln", null, "Köln", "a name of several slots"],
  day: ["2020-03-01", "1959-12-31", null, "2020-03-01", "2024-02-29"],
  seen: [5, 6, 7, null, 9].map(
    (second) => second && `2020-03-01T12:30:0${second}`,
  ),
};
const LABELLED = {
  ...PLAIN,
  arm: ["drug", "placebo", "drug, élevé", "placebo", null],
  pain: ["none", "2", "worst", "2", "none"],
  answer: ["yes", "no", null, null, null],
};
const remark = ["a", Array(260).fill("très long").join(" "), "b", "b", "c"];
const SPSS = {
  ...LABELLED,
  remark,
  sex: ["male", "female", null, "female", "male"],
  ward: ["east", "west", null, "east", "west"],
};
const PARQUET = {
  ...PLAIN,
  barcode: [8, 9, 8, 9, 8].map((digit) => `123456789012345678${digit}`),
  ok: ["TRUE", "FALSE", null, "TRUE", "TRUE"],
};
const { id, arm } = LABELLED;
const BIG_ENDIAN = {
  id: ["70000", "2"],
  weight: ["0.5", "1200.25"],
  arm: ["drug", "placebo"],
  ward: ["east", "west"],
};

test.each([
  ["survey.sav", SPSS],
  ["survey.zsav", SPSS],
  ["survey-plain.sav", SPSS],
  ["survey-7.dta", { id, arm, ok: ["1", "0", null, "1", "1"] }],
  ["survey-8.dta", LABELLED],
  ["survey-12.dta", LABELLED],
  ["survey-13.dta", { ...LABELLED, remark }],
  ["survey-14.dta", { ...LABELLED, remark }],
  ["survey-15.dta", { ...LABELLED, remark }],
  ["big-endian.sav", BIG_ENDIAN],
  ["big-endian-10.dta", BIG_ENDIAN],
  ["big-endian-14.dta", BIG_ENDIAN],
  ["survey.parquet", PARQUET, ["nested-columns"]],
  ["survey-zstd.parquet", PARQUET, ["nested-columns"]],
  ["survey-gzip.parquet", PARQUET, ["nested-columns"]],
  ["survey.json", PLAIN],
  ["survey.jsonl", PLAIN],
])(
  "%s holds what was written, also within gzip",
  async (name, expected, notes = []) => {
    for (const bytes of [fixture(name), gzipSync(fixture(name))]) {
      const table = await read(bytes);
      expect(contents(table)).toEqual(expected);
      expect(codesOf(table)).toEqual(notes);
    }
  },
);

test.each(["survey.sav", "survey.zsav", "survey-plain.sav"])(
  "%s is read without its count of cases",
  async (name) => {
    const bytes = fixture(name);
    bytes.writeInt32LE(-1, 80);
    expect(contents(await read(bytes))).toEqual(SPSS);
  },
);

test("a workbook may be a ZIP64 archive", async () => {
  expect(contents(await read(fixture("zip64.xlsx")))).toEqual(
    contents(await read(fixture("titled.xlsx"))),
  );
});

test.each([1, 2])(
  "Parquet pages of version %d, in each encoding",
  async (version) => {
    const cycle = (value) =>
      Array.from({ length: 10_000 }, (_, k) => (k % 7 ? value(k % 5) : null));
    const [text, numbers, truth] = [
      (k) => `s${k}`,
      String,
      (k) => (k > 2 ? "TRUE" : "FALSE"),
    ].map(cycle);
    expect(
      contents(await read(fixture(`encodings-${version}.parquet`))),
    ).toEqual({
      PLAIN: text,
      DELTA_LENGTH_BYTE_ARRAY: text,
      DELTA_BYTE_ARRAY: text,
      DELTA_BINARY_PACKED: numbers,
      BYTE_STREAM_SPLIT: numbers,
      RLE: truth,
      bits: truth,
      required: text.map((_, k) => `${k % 5}`),
    });
  },
);

test("a factor in a Parquet file keeps the order of its levels", async () => {
  const levelsOf = (table) =>
    table.names.map((name) => table.factor(name).levels.join(" "));
  const table = await read(fixture("factors.parquet"));
  expect(levelsOf(table)).toEqual([
    "none low high",
    "none low high",
    "8 4 6",
    "high low none",
  ]);
  expect(contents(table).dose_1).toEqual(["high", "low", null, "none"]);
  expect(table.kind("cylinders")).toBe("text");

  const options = { long: "visit", missing: ["dose=low", "4"] };
  const long = await read(fixture("factors.parquet"), options);
  expect(long.factor("dose")).toEqual({
    levels: ["none", "high"],
    codes: Int32Array.of(1, 0, -1, 0, -1, 1, 0, -1),
  });
  expect(long.factor("cylinders").levels).toEqual(["8", "6"]);
});

test("gzip may have several members", async () => {
  const members = ["x,y\n1,2\n", "3,4\n"].map((text) => gzipSync(text));
  expect(contents(await read(Buffer.concat(members))).x).toEqual(["1", "3"]);
});

test.each([
  '[{"x": 1, "g": "a"}, {"g": "b", "x": null}]',
  '\uFEFF{"x": 1, "g": "a"}\r\n\r\n{"g": "b", "x": NaN}',
  '{"x": [1, null], "g": ["a", "b"]}',
  '{"x": {"7": 1, "9": null}, "g": {"9": "b", "7": "a"}}',
  '{"columns": ["x", "g"], "index": [0, 1], "data": [[1, "a"], [null, "b"]]}',
  '{"meta": {}, "data": [\n{"x": 1, "g": "a"},\n{"g": "b"}]}',
  '[["x", "g"], [1, "a"], [null, "b"]]',
])("the JSON %s is a table", async (text) => {
  expect(contents(await read(text))).toEqual({ x: ["1", null], g: ["a", "b"] });
});

test("JSON may hold Python's infinities", async () => {
  const table = await read('{"x": [1, -Infinity, Infinity]}');
  expect([...table.numbers("x")]).toEqual([1, -Infinity, Infinity]);
});

test("JSON keeps long ids apart, and any key as a name", async () => {
  const rows = [8, 9].map(
    (digit) =>
      `{"__proto__": 123456789012345678${digit}, "x": 0.12345678901234567}`,
  );
  const table = await read(rows.join("\n"));
  expect(table.factor("__proto__").levels).toHaveLength(2);
  expect(table.numbers("x")[0]).toBe(Number("0.12345678901234567"));
});

describe("value labels", () => {
  test("levels keep the order of their codes, and declared codes are noted", async () => {
    const table = await read(fixture("survey.sav"));
    expect(table.factor("arm").levels).toEqual([
      "placebo",
      "drug, élevé",
      "drug",
    ]);
    expect([...table.numbers("arm")]).toEqual([3, 1, 2, 1, NaN]);
    expect([table.kind("arm"), table.kind("pain")]).toEqual(["text", "number"]);
    expect(table.column("answer").notes[0].message).toMatch(
      /97, 99 and -1.*3 rows/,
    );
    const without = await read(fixture("survey.sav"), {
      missing: ["worst", "arm=drug"],
    });
    expect([without.missingRows("pain"), without.missingRows("arm")]).toEqual([
      [2],
      [0, 4],
    ]);
  });

  const sleep = fixtureData("sleepstudy");
  const codes = sleep
    .numbers("Reaction")
    .map((y) => 10 * (1 + Number(y > 270) + Number(y > 330)));
  const plain = sleep.with("speed", codes);
  const packed = plain.pack();
  const labels = new Map([
    [10, "quick"],
    [20, "fair"],
    [30, "slow"],
  ]);
  const labelled = Table.unpack({
    ...packed,
    columns: new Map(packed.columns).set(
      "speed",
      labelledColumn(codes, labels),
    ),
  });

  test.each([
    ["Days ~ speed", "Days ~ factor(speed)", ["value-labels"]],
    ["Days ~ as.numeric(speed)", "Days ~ speed", []],
    ["Days ~ I(speed == 20)", "Days ~ I(speed == 20)", []],
    ['Days ~ I(speed == "fair")', "Days ~ I(speed == 20)", []],
    ["speed ~ Days", "speed ~ Days", ["value-labels"]],
    ["speed ~ Days", "speed ~ Days", [], "ordinal"],
  ])(
    "%s is %s of the codes",
    (withLabels, withCodes, notes, family = "gaussian") => {
      const fitOf = (data, fixed) =>
        fit(data, { formula: `${fixed} + (1 | Subject)`, family });
      const [model, expected] = [
        fitOf(labelled, withLabels),
        fitOf(plain, withCodes),
      ];
      model.fixed.forEach(({ estimate }, k) =>
        expect(estimate).toBeCloseTo(expected.fixed[k].estimate, 6),
      );
      expect(codesOf(model)).toEqual([...notes, ...codesOf(expected)]);
    },
  );
});

test("a workbook's codebook is passed over, whatever its name", async () => {
  const parts = unzipSync(fixture("codebook.xlsx"));
  const index = Buffer.from(parts["xl/workbook.xml"]).toString();
  parts["xl/workbook.xml"] = strToU8(index.replace("Codebook", "Sheet2"));
  for (const bytes of [fixture("codebook.xlsx"), zipSync(parts)]) {
    const model = fit(await read(bytes), {
      formula: "Reaction ~ Days + (1 | Subject)",
    });
    expect(model.logLik).toBeCloseTo(-897.0393, 3);
    expect(codesOf(model)).toEqual(["sheet"]);
  }
});

test.each([
  [fixture("other.sas7bdat.gz"), /a SAS data set.*read_sas/],
  [fixture("other.xpt.gz"), /SAS transport.*read_xpt/],
  [fixture("other.rds"), /an R object.*readRDS/],
  [fixture("survey-zstd.parquet").with(63, 0xd0), /Parquet file is damaged/],
  [fixture("other-brotli.parquet"), /BROTLI.*Snappy/],
  [zipSync({ "content.xml": strToU8("<a/>") }), /OpenDocument.*xlsx/],
  [zipSync({ "data.csv": strToU8("x\n1") }), /zip archive.*Unpack/],
  [gzipSync(gzipSync("x\n1")), /compressed twice/],
  [gzipSync("x\n1\n2\n").with(12, 0), /gzip file is damaged/],
  ["<stata_dta><header><release>121", /format 121.*saveold/],
  ['{"x": 1}\n{"x": }', /Line 2 is not valid JSON/],
  ['{"x": [1, 2], "y": [1]}', /"y" has 1 values, but "x" has 2/],
  ['[{"x": 1}, 2]', /Row 2 of the JSON/],
  ['{"x": 1}', /holds no table/],
])("file %# is refused with its cause", async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

describe("a limit is named before the memory is spent", () => {
  const patched = (bytes, value, at) => {
    const copy = Buffer.from(bytes);
    copy.writeUInt32LE(value, at(copy));
    return copy;
  };
  const withSheet = (xml) =>
    zipSync({
      ...unzipSync(fixture("titled.xlsx")),
      "xl/worksheets/sheet2.xml": strToU8(xml),
    });
  const sizeOfSheet = (bytes) =>
    bytes.lastIndexOf("xl/worksheets/sheet2.xml") - 22;
  /** runs.parquet with other bytes at some place, given in hexadecimal. */
  const withRuns = (before, after) => {
    const hex = fixture("runs.parquet").toString("hex");
    expect(hex).toContain(before);
    return Buffer.from(hex.replace(before, after), "hex");
  };
  const noise = Buffer.alloc(700_000, "x,y\n");

  test.each([
    [
      "a far cell",
      () => fixture("far-cell.xlsx"),
      /XFD1048576.*10,000 columns/,
    ],
    [
      "a cell less far",
      () => withSheet('<row r="999999"><c r="Z999999"><v>1</v></c></row>'),
      /Z999999.*empty cells/,
    ],
    ["a far row", () => withSheet('<row r="999999999"/>'), /empty cells/],
    [
      "a sheet of a gigabyte",
      () => patched(fixture("titled.xlsx"), 1e9, sizeOfSheet),
      /500 MB/,
    ],
    [
      "a sheet that outgrows its size",
      () => patched(withSheet(" ".repeat(1e6)), 100, sizeOfSheet),
      /damaged/,
    ],
    [
      "gzip",
      () =>
        patched(gzipSync(noise, { level: 0 }), 6e8, ({ length }) => length - 4),
      /500 MB/,
    ],
    [
      "SPSS",
      () => patched(fixture("survey.sav"), 2e7, () => 80),
      /10,000,000 rows/,
    ],
    [
      "SPSS without its rows",
      () => patched(fixture("survey.sav"), 1e6, () => 80),
      /damaged/,
    ],
    [
      "zsav",
      () => patched(fixture("survey.zsav"), 1e9, ({ length }) => length - 8),
      /500 MB/,
    ],
    [
      "Stata",
      () =>
        patched(
          fixture("survey-14.dta"),
          2e7,
          (bytes) => bytes.indexOf("<N>") + 3,
        ),
      /10,000,000 rows/,
    ],
    ["Parquet", () => fixture("too-long.parquet"), /10,000,000 rows/],
    [
      "a run of a billion values",
      () => withRuns("c80100c80101", "feffffff0700"),
      /damaged/,
    ],
    [
      "a run of a billion filled cells",
      () => withRuns("90030101c801", "feffffff0701"),
      /damaged/,
    ],
    [
      "a page with more values than rows",
      () => withRuns("2c159003", "2c15fe7f"),
      /damaged/,
    ],
    [
      "a value that is not in its dictionary",
      () => withRuns("01c80100c80101", "02c80100c80103"),
      /damaged/,
    ],
    [
      "gzip of many members",
      () => Buffer.concat(Array(1000).fill(gzipSync(Buffer.alloc(1e6, "1\n")))),
      /500 MB/,
    ],
    ["JSON", () => `[{}${",{}".repeat(5e6)}]`, /10,000,000 values/],
    ["a long line", () => Buffer.alloc(11e6, "x,"), /line.*10 MB/],
  ])("%s", async (_, content, message) => {
    await expect(read(content())).rejects.toThrow(message);
  });
});

test.each([
  "survey.sav",
  "survey.zsav",
  "survey-7.dta",
  "survey-12.dta",
  "survey-13.dta",
  "survey.parquet",
  "factors.parquet",
  "runs.parquet",
  "survey.json",
  "survey.jsonl",
])("a damaged %s gives a table or an InputError", async (name) => {
  const bytes = fixture(name);
  const place = fc.noBias(fc.nat(bytes.length - 1));
  const changes = fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 4 });
  const readsOrRefuses = async (edits, end) => {
    const copy = Buffer.from(bytes);
    for (const [at, byte] of edits) copy[at] = byte;
    const table = await read(copy.subarray(0, end ?? undefined)).catch(
      (error) => {
        if (!(error instanceof InputError)) throw error;
      },
    );
    for (const column of table?.names ?? []) {
      expect(table.factor(column).codes).toHaveLength(table.rowCount);
    }
  };
  const end = fc.oneof({ arbitrary: fc.constant(null), weight: 9 }, place);
  await fc.assert(fc.asyncProperty(changes, end, readsOrRefuses), {
    seed: 5,
    numRuns: 200,
  });
});
