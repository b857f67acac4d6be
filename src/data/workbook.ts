import { InputError } from "../errors.js";
import type { Note } from "../note.js";
import { didYouMean, quotedList } from "../wording.js";
import { Grid } from "./grid.js";
import { givenFormat, givenSkip, type ReadOptions } from "./options.js";
import type { Table } from "./table.js";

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

async function readSheets(bytes: Uint8Array): Promise<Sheet[]> {
  // Loaded on demand, to keep it out of the start-up of every other run.
  const { default: readXlsx } = await import("read-excel-file/universal");
  try {
    return await readXlsx(new Uint8Array(bytes).buffer);
  } catch (cause) {
    throw new InputError(
      "The file is a zip archive, but not an xlsx workbook that can be read. Save the table again as CSV or xlsx.",
      { cause },
    );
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
  const tables = filled.filter(({ data }) => data[1]?.length > 1);
  if (tables.length !== 1) {
    throw new InputError(
      `The workbook has several sheets with data; choose one with --sheet. ${listed}`,
    );
  }
  const message = `Read the sheet "${tables[0].sheet}", the only one with a table. To choose another, give --sheet.`;
  notes.push({ code: "sheet", message });
  return tables[0];
}

/** A date becomes its ISO text, as it would be in a CSV file. */
function plainCell(cell: unknown): string | number {
  if (typeof cell === "number") return cell;
  if (!(cell instanceof Date)) return String(cell ?? "");
  const iso: string | null = cell.toJSON();
  return iso?.replace(/T00:00:00\.000Z$|\.000Z$/, "") ?? "";
}
