import { InputError } from "../errors.js";
import { startsWith } from "./decode.js";
import { readDelimited } from "./delimited.js";
import { checkLimit } from "./limits.js";
import type { ReadOptions } from "./options.js";
import { reshape } from "./reshape.js";
import type { Table } from "./table.js";
import { readWorkbook } from "./workbook.js";

/** V8 cannot hold a string much longer than this. */
const MAX_TEXT_MEGABYTES = 500;
/** A workbook is unpacked whole, to many times its size. */
const MAX_WORKBOOK_MEGABYTES = 100;

/**
 * Reads a delimited text file or an xlsx workbook. The format is detected from
 * the content.
 *
 * @param bytes The file's content.
 * @param options Settings for a file that is ambiguous.
 * @throws InputError if the file is not a table, or is too large.
 * @example
 * import { readTable } from "mixcheck/files";
 * import { readFile } from "node:fs/promises";
 *
 * const data = await readTable(await readFile("examples/data/toenail.csv"));
 * console.log(data.rowCount, data.names, data.notes);
 */
export async function readTable(
  bytes: Uint8Array,
  options: ReadOptions = {},
): Promise<Table> {
  if (!ArrayBuffer.isView(bytes)) {
    throw new InputError("Give the file's content as a Uint8Array.");
  }
  const megabytes = bytes.length / 1e6;
  if (startsWith(bytes, "PK\x03\x04")) {
    checkLimit("The workbook", megabytes, MAX_WORKBOOK_MEGABYTES, "MB");
    return reshape(await readWorkbook(bytes, options), options);
  }
  checkLimit("The file", megabytes, MAX_TEXT_MEGABYTES, "MB");
  return reshape(readDelimited(bytes, options), options);
}
