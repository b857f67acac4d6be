import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readTable } from "../../src/data/read.js";
import { InputError } from "../../src/errors.js";

const read = (content, options) => readTable(Buffer.from(content), options);
const codesOf = (table) => table.notes.map(({ code }) => code);

function contents(table, names = table.names) {
  const cellsOf = (name) => {
    if (table.kind(name) !== "text") return [...table.numbers(name)];
    const { levels, codes } = table.factor(name);
    return Array.from(codes, (code) => levels[code]);
  };
  return Object.fromEntries(names.map((name) => [name, cellsOf(name)]));
}

const EXPECTED = {
  id: [1, 2, 3],
  "dose mg": [0.5, NaN, 1200.25],
  región: ["Zürich", "Niš", "Zürich"],
};
const CLEAN = "id,dose mg,región\n1,0.5,Zürich\n2,NA,Niš\n3,1200.25,Zürich\n";
const SEMICOLONS = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const QUOTED = CLEAN.replace(/[^,\n]+/g, '"$&"');
const utf16 = (text) => Buffer.from(text, "utf16le");
const codePage = Buffer.from(CLEAN.replace("š", "\x9A"), "latin1");

describe("a file gives the clean file's table", () => {
  test.each([
    ["as it is", CLEAN],
    ["with tabs", CLEAN.replaceAll(",", "\t")],
    ["with bars", CLEAN.replaceAll(",", "|")],
    ["with aligned columns", QUOTED.replaceAll(",", "   ")],
    ["with semicolons and decimal commas", SEMICOLONS],
    ["with semicolons and decimal points", CLEAN.replaceAll(",", ";")],
    ["with quoted decimal commas", QUOTED.replaceAll(".", ",")],
    ["with thousands commas", CLEAN.replace("1200.25", '"1,200.25"')],
    ["with thousands points", SEMICOLONS.replace("1200", "1.200")],
    ["with thousands spaces", SEMICOLONS.replace("1200", "1\u00A0200")],
    ["with Excel's sep= line", `sep=;\r\n${SEMICOLONS}`],
    ["with a byte-order mark", `\uFEFF${QUOTED}`],
    ["in UTF-16", utf16(`\uFEFF${CLEAN}`)],
    ["in big-endian UTF-16", utf16(`\uFEFF${CLEAN}`).swap16()],
    ["in unmarked UTF-16", utf16(CLEAN)],
    ["in Windows-1252", codePage, ["encoding"]],
    ["with CRLF", QUOTED.replaceAll("\n", "\r\n")],
    ["with CR", CLEAN.replaceAll("\n", "\r")],
    ["with mixed line ends", CLEAN.replace("\n", "\r").replace("\n", "\r\n")],
    ["without a last line end", `${QUOTED.trim()} `],
    ["with empty rows", `\n${CLEAN.replaceAll("\n", "\n\n,,\n")}`],
    ["with trailing delimiters", CLEAN.replaceAll("\n", ",\n")],
    ["with padded cells", CLEAN.replaceAll(",", " , ")],
    ["with padded quotes", QUOTED.replaceAll(",", " , ")],
    ["with a title", `Trial 12, May\n\n${CLEAN}`, ["title"]],
    ["with a padded title", `Trial 12;;\n;;\n${SEMICOLONS}`, ["title"]],
    ["with a footnote", `${CLEAN}\nSource: the clinic\n`, ["footer"]],
    ["with totals", `${CLEAN}Total,1200.75,\n`, ["footer"]],
    [
      "with its header repeated",
      CLEAN.replace("2,", "id,dose mg,región\n2,"),
      ["repeated-header"],
    ],
    ["with . for missing", CLEAN.replace("NA", ".")],
    ["with nothing for missing", CLEAN.replace("NA", "")],
  ])("%s", async (_, content, notes = []) => {
    const table = await read(content);
    expect(contents(table)).toEqual(EXPECTED);
    expect(codesOf(table)).toEqual(notes);
  });

  test.each([
    ["write.csv", '"","x","g"\n"1",5,"a"\n"2",6,"b"\n'],
    ["write.table", '"x" "g"\n"1" 5 "a"\n"2" 6 "b"\n'],
  ])("with the row names of R's %s", async (_, content) => {
    const expected = { column1: [1, 2], x: [5, 6], g: ["a", "b"] };
    expect(contents(await read(content))).toEqual(expected);
  });
});

test("a level called average is not taken for a footer", async () => {
  const table = await read("rating,x\ngood,1\naverage,2\naverage,3\n");
  expect(contents(table).x).toEqual([1, 2, 3]);
});

describe("a flag settles what is ambiguous", () => {
  test("1.234 between semicolons", async () => {
    const file = "x;y\n1.234;1\n950;2\n";
    await expect(read(file)).rejects.toThrow(/1\.234.*--decimal/);
    expect(contents(await read(file, { decimal: "," })).x).toEqual([1234, 950]);
    expect(contents(await read(file, { decimal: "." })).x).toEqual([
      1.234, 950,
    ]);
  });

  test("1,234 between tabs or semicolons", async () => {
    const file = "x\ty\n950\t1\n1,234\t2\n";
    const table = await read(file);
    expect(() => table.numbers("x")).toThrow(/row 2 \(line 3\).*--decimal/);
    expect(contents(await read(file, { decimal: "." })).x).toEqual([950, 1234]);
    expect(codesOf(await read(file.replaceAll("\t", ";")))).toEqual([
      "decimal",
    ]);
  });

  test("marks of a missing value", async () => {
    const file = "x\n1\nn/a\n-99.0\n-99\nNA\n";
    const table = await read(file, { missing: ["n/a", "-99"] });
    expect(table.missingRows("x")).toEqual([1, 2, 3, 4]);
  });

  test("a code page", async () => {
    const file = Buffer.from("town\nPlze\xF2\n", "latin1");
    const table = await read(file, { encoding: "windows-1250" });
    expect(contents(table)).toEqual({ town: ["Plzeň"] });
  });

  test("a title as wide as the table", async () => {
    const table = await read(`Trial,of,May\n${CLEAN}`, { skip: 1 });
    expect(contents(table)).toEqual(EXPECTED);
    expect(table.describeRow(0)).toBe("row 1 (line 3)");
  });

  test("an unusual delimiter", async () => {
    const table = await read(CLEAN.replaceAll(",", "^"), { delimiter: "^" });
    expect(contents(table)).toEqual(EXPECTED);
  });
});

describe("messages", () => {
  test("lines are counted across blank lines and quoted line ends", async () => {
    const table = await read('g,x\r\n"a\r\nb",1\r\n\r\nc,2\r\nd,oops\r\n');
    const selected = table.select(Int32Array.of(2));
    expect(() => selected.numbers("x")).toThrow(/"oops" in row 3 \(line 6\)/);
  });

  test("neither of two columns of one name is picked in silence", async () => {
    const table = await read("x,__proto__,x\n1,2,3\n");
    expect(table.names).toEqual(["x.1", "__proto__", "x.3"]);
    expect(codesOf(table)).toEqual(["repeated-name"]);
  });

  test.each([
    ["", /no table/],
    ["x,y\n", /no rows below its header/],
    ["1,2\n3,4\n", /line 1 holds only numbers/],
    ["x,y\n1,2\n3,4,5\n6,7\n", /2 columns, but line 3 has 3/],
    ["x,y\n1,2,5\n3,4,5\n", /2 columns, but line 2 has 3/],
    ["x,y,z\n1,2,3\n4,5\n6,7,8\n", /3 columns, but line 3 has 2/],
    ['x,y\n1,2\n3,"4\n5,6\n', /quoted cell on line 3/],
    ["<html><table>", /HTML or XML/],
    [[...Buffer.from("g\né\nü\n"), 0xe9, 10], /line 4 is not.*--encoding/],
    [[0xd0, 0xcf, 0x11, 0xe0, 0], /old or password-protected Excel/],
    ["PK\x03\x04broken", /xlsx or zip file is damaged/],
    [`${"x,".repeat(10_001)}\n${"1,".repeat(10_001)}`, /10,000 columns/],
    [CLEAN, /--encoding "klingon"/, { encoding: "klingon" }],
    [CLEAN, /--delimiter/, { delimiter: "ab" }],
    [CLEAN, /--decimal/, { decimal: ";" }],
    [CLEAN, /--skip/, { skip: -1 }],
  ])("bad file %# is refused", async (content, message, options = {}) => {
    await expect(read(content, options)).rejects.toThrow(InputError);
    await expect(read(content, options)).rejects.toThrow(message);
  });
});

const workbook = (name) =>
  readFileSync(new URL(`fixtures/${name}.xlsx`, import.meta.url));

describe("workbooks", () => {
  test("the one table is found below its title", async () => {
    const table = await read(workbook("titled"));
    expect(contents(table)).toEqual({
      id: [7, 7, 12],
      "dose mg": [0.5, NaN, 1200.25],
      cured: [1, 0, 1],
      site: ["Zürich", "Köln", "Zürich"],
      day: ["2020-03-01", "2020-03-02", "2020-03-03"],
    });
    expect(table.factor("id").levels).toEqual(["007", "7", "12"]);
    expect(table.describeRow(0)).toBe("row 1 (sheet row 5)");
    expect(codesOf(table)).toEqual(["sheet", "title"]);
  });

  test("two tables need --sheet", async () => {
    const file = workbook("two-sheets");
    await expect(read(file)).rejects.toThrow(/--sheet.*"Pilot", "Trial"/);
    await expect(read(file, { sheet: "trail" })).rejects.toThrow(
      /mean "Trial"/,
    );
    expect((await read(file, { sheet: "Trial" })).rowCount).toBe(3);
    expect((await read(file, { sheet: "1" })).rowCount).toBe(1);
  });
});

describe("properties", () => {
  async function readsOrRefuses(content) {
    const table = await read(content).catch((error) => {
      expect(error).toBeInstanceOf(InputError);
    });
    for (const name of table?.names ?? []) {
      const { levels, codes } = table.factor(name);
      expect(codes).toHaveLength(table.rowCount);
      expect(Math.max(...codes)).toBe(levels.length - 1);
    }
  }
  const pieces = [
    ...',;\t| \n\n\r""\uFEFF',
    "x",
    "é",
    "1",
    "007",
    "2.5",
    "NA",
    "Total",
    "true",
  ];
  const damaged = (bytes) =>
    fc
      .tuple(fc.nat(bytes.length - 1), fc.nat(255))
      .map(([at, byte]) => bytes.with(at, byte));

  test.each([
    ["bytes", fc.uint8Array(), 500],
    [
      "text",
      fc.string({ unit: fc.constantFrom(...pieces), size: "medium" }),
      3000,
    ],
    ["damaged CSV", damaged(new TextEncoder().encode(QUOTED)), 500],
    ["damaged workbook", damaged(new Uint8Array(workbook("titled"))), 100],
  ])("any %s gives a table or an InputError", async (_, input, numRuns) => {
    await fc.assert(fc.asyncProperty(input, readsOrRefuses), {
      seed: 3,
      numRuns,
    });
  });

  test("what is written is read back", async () => {
    const label = fc.stringMatching(/^g[a-z ,;"\n\t]{0,6}h$/);
    const number = fc.double({ noNaN: true, noDefaultInfinity: true });
    const rows = fc.array(fc.tuple(label, number), { minLength: 1 });
    const roundTrip = async (data, delimiter) => {
      const lines = data.map(
        ([g, x]) => `"${g.replaceAll('"', '""')}"${delimiter}${x}`,
      );
      const table = await read([`g${delimiter}x`, ...lines].join("\n"));
      expect(contents(table)).toEqual({
        g: data.map(([g]) => g),
        x: data.map(([, x]) => x + 0),
      });
    };
    const delimiters = fc.constantFrom(",", ";", "\t");
    await fc.assert(fc.asyncProperty(rows, delimiters, roundTrip), {
      seed: 4,
      numRuns: 500,
    });
  });
});
