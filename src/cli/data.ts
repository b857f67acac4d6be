import { readTable } from "../data/read.js";
import type { Table } from "../data/table.js";
import { READ_FLAGS } from "../report/flags.js";
import { optionsOf } from "./command.js";
import { readBytes } from "./files.js";

export const ABOUT_DATA =
  "DATA is a CSV, TSV, xlsx, SPSS, Stata, Parquet or JSON file with a row for each observation, or - for standard input.";

/** The flags shared by every command that reads DATA. */
export const READING = { "Reading (detected unless given)": READ_FLAGS };

export async function readData(path: string, options: object): Promise<Table> {
  return readTable(await readBytes(path), optionsOf(READ_FLAGS, options));
}
