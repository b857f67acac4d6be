// Parquet files, through hyparquet, a column of a row group at a time.
import { gunzipSync } from "fflate";
import { decompress } from "fzstd";
import { parquetHeader } from "hyparquet/src/column.js";
import {
  parquetMetadata,
  parquetRead,
  parquetSchema,
} from "hyparquet/src/index.js";
import type { ColumnMetaData, Compressors, FileMetaData } from "hyparquet";
import { InputError } from "../../errors.js";
import { checkSize } from "../limits.js";
import { givenFormat, type ReadOptions } from "../options.js";
import type { Table } from "../table.js";
import { damaged } from "./bytes.js";
import { checkUnpackedSize } from "./inflate.js";
import { tableOf, TypedColumn } from "./typed-column.js";

/** hyparquet has Snappy itself. */
const COMPRESSORS: Compressors = {
  GZIP: (input, length) => gunzipSync(input, { out: new Uint8Array(length) }),
  ZSTD: (input, length) => decompress(input, new Uint8Array(length)),
};

export async function readParquet(
  bytes: Uint8Array,
  options: ReadOptions,
): Promise<Table> {
  try {
    return await readColumns(new Uint8Array(bytes).buffer, options);
  } catch (error) {
    throw error instanceof InputError ? error : damaged("Parquet", error);
  }
}

async function readColumns(
  file: ArrayBuffer,
  options: ReadOptions,
): Promise<Table> {
  const format = givenFormat(options);
  const metadata = parquetMetadata(file);
  const rows = Number(metadata.num_rows);
  const fields = parquetSchema(metadata).children;
  checkSize("The file", rows, fields.length);
  const isFlat = ({ children, element }: (typeof fields)[0]): boolean =>
    children.length === 0 && element.repetition_type !== "REPEATED";
  const nameOf = ({ element }: (typeof fields)[0]): string => element.name;
  const names = fields.filter(isFlat).map(nameOf);
  checkPages(file, metadata, new Set(names));

  const columns = names.map((name) => new TypedColumn({ name }, rows, format));
  for (const group of metadata.row_groups) {
    const part = { ...metadata, num_rows: group.num_rows, row_groups: [group] };
    for (const column of columns) {
      let added = 0;
      await parquetRead({
        file,
        metadata: part,
        columns: [column.variable.name],
        compressors: COMPRESSORS,
        onChunk({ columnData }) {
          for (let i = 0; i < columnData.length; i++) column.add(columnData[i]);
          added += columnData.length;
        },
      });
      if (added !== Number(group.num_rows)) throw damaged("Parquet");
    }
  }
  const nested = fields.filter((field) => !isFlat(field)).map(nameOf);
  return tableOf(rows, columns, [], nested);
}

/** hyparquet allocates what each page's header asks for, so the headers are checked first. */
function checkPages(
  file: ArrayBuffer,
  metadata: FileMetaData,
  names: ReadonlySet<string>,
): void {
  let [rows, size] = [0, 0];
  for (const group of metadata.row_groups) {
    const groupRows = Number(group.num_rows);
    rows += Math.abs(groupRows);
    for (const { meta_data: chunk } of group.columns) {
      if (!chunk || !names.has(chunk.path_in_schema[0])) continue;
      checkCodec(chunk);
      const start = Number(
        chunk.dictionary_page_offset || chunk.data_page_offset,
      );
      const view = new DataView(
        file,
        start,
        Number(chunk.total_compressed_size),
      );
      for (
        const reader = { view, offset: 0 };
        reader.offset < view.byteLength - 1;
      ) {
        const page = parquetHeader(reader);
        if (!isSound(page, groupRows)) throw damaged("Parquet");
        checkUnpackedSize((size += page.uncompressed_page_size));
        reader.offset += page.compressed_page_size;
      }
    }
  }
  if (rows !== Number(metadata.num_rows)) throw damaged("Parquet");
}

/** A length that is absent would leave hyparquet reading one byte for ever. */
function isSound(
  page: ReturnType<typeof parquetHeader>,
  rows: number,
): boolean {
  const { uncompressed_page_size: size, data_page_header_v2: second } = page;
  const cells = (page.data_page_header ?? second)?.num_values ?? 0;
  const entries = page.dictionary_page_header?.num_values ?? 0;
  const lengths = [size, page.compressed_page_size];
  if (second) {
    lengths.push(
      second.num_nulls,
      second.definition_levels_byte_length,
      second.repetition_levels_byte_length,
    );
  }
  return (
    lengths.every((length) => length >= 0) &&
    cells <= rows &&
    entries <= 8 * size
  );
}

function checkCodec({ codec }: ColumnMetaData): void {
  if (codec === "UNCOMPRESSED" || codec === "SNAPPY" || codec in COMPRESSORS) {
    return;
  }
  throw new InputError(
    `The Parquet file is compressed with ${codec}. Write it again with Snappy, gzip or Zstandard.`,
  );
}
