import { readFileSync } from "node:fs";
import { strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { inProject } from "../support/project.js";
import { fileNamed, openApp } from "./app.js";

const workbook = (name) => inProject(`test/data/fixtures/${name}.xlsx`);

const CLEAN = "größe,site €\n1.5,Zürich\n,Köln\n2.25,Köln\n";
const CLEAN_COLUMNS = [
  ["größe", "number", "1", "1.5, 2.25", "1.5, NA, 2.25"],
  ["site €", "text", "0", "Köln, Zürich", "Zürich, Köln, Köln"],
];

test("text files as people save them are read as the clean one", async () => {
  const european = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
  const utf16 = Buffer.from(`\uFEFF${CLEAN.replaceAll(",", "\t")}`, "utf16le");
  const forms = {
    "clean.csv": CLEAN,
    "excel.csv": `\uFEFFA title\r\n\r\n${CLEAN.replaceAll("\n", "\r\n")}`,
    "unicode.txt": utf16,
    "big-endian.txt": Buffer.from(utf16).swap16(),
    "windows.csv": Buffer.from(european.replace("€", "\x80"), "latin1"),
  };
  const app = await openApp();
  for (const [name, content] of Object.entries(forms)) {
    await app.open(fileNamed(name, content));
    expect(await app.text("#file-name")).toBe(name);
    expect(await app.columns(), name).toEqual(CLEAN_COLUMNS);
  }
  expect(await app.text(".note")).toContain("Windows-1252");
  await app.button("Encoding").click();
  expect(await app.focused()).toBe("reading-encoding");
});

test("a file can be dropped", async () => {
  const app = await openApp();
  const dataTransfer = await app.page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "dropped.csv"));
    return transfer;
  }, CLEAN);
  await app.page.dispatchEvent("h1", "drop", { dataTransfer });
  await app.read();
  expect(await app.columns()).toEqual(CLEAN_COLUMNS);
});

test("a workbook is read, and its sheet asked for if need be", async () => {
  const app = await openApp();
  await app.open(workbook("titled"));
  const columns = await app.columns();
  expect(columns.map((cells) => [cells[0], cells[1], cells[4]])).toEqual([
    ["id", "number", "007, 7, 12"],
    ["dose mg", "number", "0.5, NA, 1200.25"],
    ["cured", "logical", "TRUE, FALSE, TRUE"],
    ["site", "text", "Zürich, Köln, Zürich"],
    ["day", "text", "2020-03-01, 2020-03-02, 2020-03-03"],
  ]);

  await app.open(workbook("two-sheets"));
  expect(await app.text(".problem")).toContain('"Pilot", "Trial"');
  expect(await app.page.isVisible("#model")).toBe(false);
  await app.field("Sheet").waitFor();
  expect(await app.focused()).toBe("sheet");
  await app.fill({ Sheet: "Trial" });
  await app.page.waitForSelector("#model");
  expect(await app.columns()).toEqual(columns);
});

// Past 512 kB, the reader unpacks a sheet in a worker of its own.
test("a large workbook is read under the page's policy", async () => {
  const row = (cells) => `<row>${cells.join("")}</row>`;
  const rows = Array.from({ length: 12_000 }, (_, i) => [i >> 2, i % 7]);
  const body = [["id", "score"], ...rows].map((cells, i) =>
    row(
      cells.map(
        (cell, j) =>
          `<c r="${"AB"[j]}${i + 1}" t="${i ? "n" : "str"}"><v>${cell}</v></c>`,
      ),
    ),
  );
  const parts = unzipSync(readFileSync(workbook("titled")));
  parts["xl/worksheets/sheet2.xml"] = strToU8(
    `<worksheet><sheetData>${body.join("")}</sheetData></worksheet>`,
  );
  const app = await openApp();
  await app.open(fileNamed("large.xlsx", zipSync(parts)));
  expect(await app.text("#file-size")).toBe("12,000 rows, 2 columns");
  expect((await app.columns())[0][3]).toBe("0 to 2999 (3,000 distinct)");
});

test("an ambiguous decimal mark and a stray word lead to their cures", async () => {
  const app = await openApp();
  await app.open(fileNamed("dose.csv", "id;dose\n1;1.250\n2;lost\n3;2.500\n"));
  expect(await app.focused()).toBe("reading-decimal");
  await app.fill({ "Decimal mark": "comma, as in 1,5" });
  expect(await app.text(".warning")).toContain('"lost" in row 2');
  expect((await app.columns())[1][1]).toBe("number stray word");

  await app.button("Missing values").click();
  await app.page.keyboard.type("lost");
  await app.page.keyboard.press("Tab");
  await app.page.locator(".warning").waitFor({ state: "detached" });
  expect((await app.columns())[1]).toEqual([
    "dose",
    "number",
    "1",
    "1250, 2500",
    "1250, NA, 2500",
  ]);

  // What settled one file is not applied to the next.
  await app.open(fileNamed("other.csv", CLEAN));
  expect(await app.columns()).toEqual(CLEAN_COLUMNS);
});

test("files of other programs are read, and dropped JSON is taken for data", async () => {
  const app = await openApp();
  const fixture = (name) => inProject(`test/data/fixtures/${name}`);
  for (const name of ["survey.zsav", "survey-14.dta", "survey-zstd.parquet"]) {
    await app.open(fixture(name));
    expect((await app.columns())[1][4], name).toBe("0.5, NA, 1200.25, NA, 3");
  }
  const dataTransfer = await app.page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['[{"x": 1}, {"x": 2}]'], "dropped.json"));
    return transfer;
  });
  await app.page.dispatchEvent("h1", "drop", { dataTransfer });
  await app.page.locator("#file-size", { hasText: "2 rows" }).waitFor();
});

test("wide data are made long with one click", async () => {
  const app = await openApp();
  await app.open(inProject("test/data/fixtures/wide.csv"));
  await app.button("Make the data long").click();
  await app.page.locator("#file-size", { hasText: "180 rows" }).waitFor();
  const names = (await app.columns()).map(([name]) => name);
  expect(names).toEqual(["Subject", "visit", "Reaction", "row"]);
});
