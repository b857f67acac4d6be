// Parquet files, with hyparquet's decoders, a page at a time.
import type { ColumnMetaData, FileMetaData, SchemaTree } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { parquetMetadata, parquetSchema } from "hyparquet/src/metadata.js";
import { InputError } from "../../errors.js";
import { checkSize } from "../limits.js";
import { givenFormat, type ReadOptions } from "../options.js";
import type { Table } from "../table.js";
import { factorNames } from "./arrow-schema.js";
import { damaged } from "./bytes.js";
import { checkUnpackedSize } from "./inflate.js";
import { CODECS, type Page, PageReader, readerOf } from "./parquet-pages.js";
import { FactorColumn, tableOf, TypedColumn } from "./typed-column.js";

/** A dictionary may be longer than its column, since it keeps a factor's unused levels. */
const MAX_UNUSED_LEVELS = 1_000_000;

export async function readParquet(
  bytes: Uint8Array,
  options: ReadOptions,
): Promise<Table> {
  try {
    return await readColumns(new Uint8Array(bytes), options);
  } catch (error) {
    throw error instanceof InputError ? error : damaged("Parquet", error);
  }
}

const isFlat = ({ children, element }: SchemaTree): boolean =>
  children.length === 0 && element.repetition_type !== "REPEATED";
const nameOf = ({ element }: SchemaTree): string => element.name;

async function readColumns(
  file: Uint8Array<ArrayBuffer>,
  options: ReadOptions,
): Promise<Table> {
  const format = givenFormat(options);
  const metadata = parquetMetadata(file.buffer);
  const rows = Number(metadata.num_rows);
  const fields = parquetSchema(metadata).children;
  checkSize("The file", rows, fields.length);
  const flat = fields.filter(isFlat);
  const chunks = chunksOf(metadata, flat.map(nameOf));
  checkPages(file, chunks, rows);

  const factors = factorNames(metadata);
  const columns: (TypedColumn | FactorColumn)[] = [];
  for (const [k, { element }] of flat.entries()) {
    const { name, converted_type, logical_type } = element;
    const isText = converted_type === "UTF8" || logical_type?.type === "STRING";
    const Builder = isText && factors.has(name) ? FactorColumn : TypedColumn;
    const column = new Builder({ name }, rows, format);
    for (const chunk of chunks[k]) {
      const reader = new PageReader(element, chunk);
      for (const page of pagesOf(file, chunk)) {
        await reader.read(page, (cell) => column.add(cell));
        if (
          column instanceof FactorColumn &&
          page.header.dictionary_page_header
        ) {
          for (const level of reader.dictionary) column.addLevel(`${level}`);
        }
      }
    }
    columns.push(column);
  }
  const nested = fields.filter((field) => !isFlat(field)).map(nameOf);
  return tableOf(rows, columns, [], nested);
}

/** For each of some columns, its part of each row group that has rows. */
function chunksOf(
  { row_groups }: FileMetaData,
  names: readonly string[],
): ColumnMetaData[][] {
  const chunks = names.map((): ColumnMetaData[] => []);
  const wanted = new Set(names);
  for (const { columns, num_rows } of row_groups) {
    if (Number(num_rows) === 0) continue;
    columns
      .flatMap(({ meta_data }) => meta_data ?? [])
      .filter(({ path_in_schema: path }) => wanted.has(path[0]) && !path[1])
      .forEach((chunk, k) => chunks[k].push(chunk));
  }
  return chunks;
}

function* pagesOf(file: Uint8Array, chunk: ColumnMetaData): Generator<Page> {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const bytes = file.subarray(
    start,
    start + Number(chunk.total_compressed_size),
  );
  for (const reader = readerOf(bytes); reader.offset < bytes.length - 1;) {
    const header = parquetHeader(reader);
    const end = reader.offset + header.compressed_page_size;
    if (!(end >= reader.offset && end <= bytes.length)) {
      throw damaged("Parquet");
    }
    yield { header, bytes: bytes.subarray(reader.offset, end) };
    reader.offset = end;
  }
}

/** Checks the sizes and counts that the pages declare, before any is unpacked. */
function checkPages(
  file: Uint8Array,
  columns: readonly ColumnMetaData[][],
  rows: number,
): void {
  let unpacked = 0;
  for (const chunks of columns) {
    let cells = 0;
    for (const chunk of chunks) {
      if (!CODECS.includes(chunk.codec)) {
        throw new InputError(
          `The Parquet file is compressed with ${chunk.codec}. Write it again with Snappy, gzip or Zstandard.`,
        );
      }
      for (const { header } of pagesOf(file, chunk)) {
        const size = header.uncompressed_page_size;
        const data = header.data_page_header ?? header.data_page_header_v2;
        const count = data?.num_values ?? 0;
        const entries = header.dictionary_page_header?.num_values ?? 0;
        if (!(size >= 0 && count >= 0 && entries <= rows + MAX_UNUSED_LEVELS)) {
          throw damaged("Parquet");
        }
        checkUnpackedSize((unpacked += size));
        cells += count;
      }
    }
    if (cells !== rows) throw damaged("Parquet");
  }
}
