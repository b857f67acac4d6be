import readXlsx from "read-excel-file/universal";
import { InputError } from "../../errors.js";
import type { Note } from "../../note.js";
import { didYouMean, quotedList } from "../../wording.js";
import { Grid } from "../grid.js";
import { checkLimit } from "../limits.js";
import { givenFormat, givenSkip, type ReadOptions } from "../options.js";
import type { Table } from "../table.js";
import { checkWorkbook } from "./archive.js";
import { damaged } from "./bytes.js";
import { dateText } from "./typed-column.js";

/** A workbook is unpacked whole, to many times its size. */
const MAX_MEGABYTES = 100;

interface Sheet {
  readonly sheet: string;
  readonly data: readonly (readonly unknown[])[];
}

export async function readWorkbook(
  bytes: Uint8Array,
  options: ReadOptions,
): Promise<Table> {
  const format = givenFormat(options);
  const skip = givenSkip(options);
  const notes: Note[] = [];
  const { data } = chooseSheet(await readSheets(bytes), options.sheet, notes);
  const grid = new Grid(
    {
      format,
      capacity: data.length,
      lineName: "sheet row",
      startsAtHeader: skip !== undefined,
      rowNames: false,
    },
    notes,
  );
  for (let i = skip ?? 0; i < data.length; i++) {
    grid.add({ cells: data[i].map(plainCell), number: i + 1 });
  }
  return grid.finish();
}

export async function sheetNames(bytes: Uint8Array): Promise<string[]> {
  return (await readSheets(bytes)).map(({ sheet }) => sheet);
}

async function readSheets(bytes: Uint8Array): Promise<Sheet[]> {
  checkLimit("The workbook", bytes.length / 1e6, MAX_MEGABYTES, "MB");
  await checkWorkbook(bytes);
  try {
    return await readXlsx(new Uint8Array(bytes).buffer);
  } catch (cause) {
    throw damaged("xlsx", cause);
  }
}

function chooseSheet(
  sheets: Sheet[],
  wanted: string | number | undefined,
  notes: Note[],
): Sheet {
  const names = sheets.map(({ sheet }) => sheet);
  const listed = `Its sheets are ${quotedList(names)}.`;
  if (wanted !== undefined) {
    const named = typeof wanted === "string" ? names.indexOf(wanted) : -1;
    const index = named >= 0 ? named : Number(wanted) - 1;
    if (index in sheets) return sheets[index];
    throw new InputError(
      `The workbook has no sheet "${wanted}" for --sheet.` +
        (didYouMean(String(wanted), names) || ` ${listed}`),
    );
  }
  const filled = sheets.filter(({ data }) => data.length > 0);
  if (filled.length === 0) throw new InputError("The workbook is empty.");
  if (filled.length === 1) return filled[0];
  const all = filled.filter(({ data }) => data[1]?.length > 1);
  const tables =
    all.length > 1 ? all.filter((sheet) => !isCodebook(sheet, all)) : all;
  if (tables.length !== 1) {
    throw new InputError(
      `The workbook has several sheets with data; choose one with --sheet. ${listed}`,
    );
  }
  const message = `Read the sheet "${tables[0].sheet}", the only one with a table of data. To choose another, give --sheet. ${listed}`;
  notes.push({ code: "sheet", message });
  return tables[0];
}

/** Whether a sheet describes the data: its name says so, or it lists another sheet's columns. */
function isCodebook(sheet: Sheet, sheets: readonly Sheet[]): boolean {
  const name =
    /^(?:code ?book|(?:data )?dictionary|read ?me|notes?|meta ?data|variables|legend|key)$/i;
  if (name.test(sheet.sheet.trim())) return true;
  const isText = (cell: unknown): boolean => typeof cell === "string";
  const entries = new Set(
    sheet.data.slice(1).flatMap((row) => row.slice(0, 2)),
  );
  return sheets.some((other) => {
    const names = other.data[0].filter(isText);
    const described = names.filter(
      (each) => entries.has(each) && !sheet.data[0].includes(each),
    );
    return described.length >= Math.max(2, names.length / 2);
  });
}

function plainCell(cell: unknown): string | number {
  if (typeof cell === "number") return cell;
  return cell instanceof Date ? dateText(cell) : String(cell ?? "");
}
