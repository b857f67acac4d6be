import { InputError } from "../errors.js";
import { readDelimited } from "./delimited.js";
import { type Format, recognise } from "./formats/recognise.js";
import { checkFileSize } from "./limits.js";
import type { ReadOptions } from "./options.js";
import { reshape } from "./reshape.js";
import type { Table } from "./table.js";

type Reader = (
  bytes: Uint8Array,
  options: ReadOptions,
) => Table | Promise<Table>;

/** The readers are loaded on demand, to keep them out of the start-up of other runs. */
const READERS: Record<Format, () => Promise<Reader>> = {
  delimited: async () => readDelimited,
  xlsx: async () => (await import("./formats/workbook.js")).readWorkbook,
  spss: async () => (await import("./formats/spss.js")).readSpss,
  stata: async () => (await import("./formats/stata.js")).readStata,
  parquet: async () => (await import("./formats/parquet.js")).readParquet,
  json: async () => (await import("./formats/json.js")).readJson,
  gzip: async () => readGzip,
};

async function readGzip(
  bytes: Uint8Array,
  options: ReadOptions,
): Promise<Table> {
  const { gunzip } = await import("./formats/inflate.js");
  const content = await gunzip(bytes);
  const format = recognise(content);
  if (format !== "gzip") return (await READERS[format]())(content, options);
  throw new InputError("The file is compressed twice. Unpack it once.");
}

/**
 * Reads delimited text, xlsx, SPSS, Stata, Parquet, JSON or JSON lines, any of
 * which may be compressed with gzip. The format is detected from the content.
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
  checkFileSize(bytes.length);
  const read = await READERS[recognise(bytes)]();
  return reshape(await read(bytes, options), options);
}
