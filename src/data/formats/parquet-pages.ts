// The cells in the pages of a Parquet column. hyparquet allocates whatever a
// page declares, and makes an object for each of its strings at once. So its
// decoders are called here one by one, after a check, and on a slice at a time.
import { decompress } from "fzstd";
import type {
  ColumnMetaData,
  DataReader,
  DecodedArray,
  Encoding,
  PageHeader,
  SchemaElement,
} from "hyparquet";
import { convert, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { decompressPage, readDataPage } from "hyparquet/src/datapage.js";
import { deltaBinaryUnpack } from "hyparquet/src/delta.js";
import { readPlain } from "hyparquet/src/plain.js";
import { checkLimit } from "../limits.js";
import { damaged } from "./bytes.js";
import { checkUnpackedSize, inflateInto } from "./inflate.js";
import { readRuns } from "./parquet-runs.js";

export interface Page {
  readonly header: PageHeader;
  readonly bytes: Uint8Array;
}

type OnCell = (cell: unknown) => void;

export const CODECS = ["UNCOMPRESSED", "SNAPPY", "GZIP", "ZSTD"];

/** The values that are decoded at once. It is a multiple of 8, since a logical value is a bit. */
const SLICE = 8192;
/** For the encodings that cannot be decoded in slices. Writers keep far below it. */
const MAX_STRINGS = 1_000_000;

/** Reads the pages of one column in one row group, in their order. */
export class PageReader {
  /** The values that the data pages refer to by number. */
  readonly dictionary: unknown[] = [];
  private readonly decoder: Parameters<typeof convert>[1];

  constructor(element: SchemaElement, { type, codec }: ColumnMetaData) {
    // With no path in the schema, hyparquet expects the values alone.
    const paths = { schemaPath: [], pathInSchema: [] };
    this.decoder = { ...paths, element, type, codec, parsers: DEFAULT_PARSERS };
  }

  /** A missing cell is given as null. */
  async read({ header, bytes }: Page, onCell: OnCell): Promise<void> {
    const {
      uncompressed_page_size: size,
      dictionary_page_header: dictionary,
      data_page_header: version1,
      data_page_header_v2: version2,
    } = header;
    const isOptional = this.decoder.element.repetition_type !== "REQUIRED";
    if (dictionary) {
      const values = await this.unpack(bytes, size);
      this.readValues(values, "PLAIN", dictionary.num_values, (value) =>
        this.dictionary.push(value),
      );
    } else if (version1) {
      const page = await this.unpack(bytes, size);
      const end = isOptional ? 4 + readerOf(page).view.getUint32(0, true) : 0;
      const flags = isOptional ? page.subarray(4) : undefined;
      this.readCells(version1, flags, page.subarray(end), onCell);
    } else if (version2) {
      const start = version2.repetition_levels_byte_length;
      const end = start + version2.definition_levels_byte_length;
      const flags = isOptional ? bytes.subarray(start) : undefined;
      const values =
        version2.is_compressed && size > end
          ? await this.unpack(bytes.subarray(end), size - end)
          : bytes.subarray(end);
      this.readCells(version2, flags, values, onCell);
    }
  }

  private async unpack(bytes: Uint8Array, size: number): Promise<Uint8Array> {
    const { codec } = this.decoder;
    if (codec === "ZSTD") return decompress(bytes, new Uint8Array(size));
    if (codec !== "GZIP") return decompressPage(bytes, size, codec, undefined);
    return inflateInto(new Uint8Array(size), bytes, "gzip", "Parquet");
  }

  /** `flags` encodes which cells have a value: Parquet's "definition levels". */
  private readCells(
    { num_values: cells, encoding }: { num_values: number; encoding: Encoding },
    flags: Uint8Array | undefined,
    values: Uint8Array,
    onCell: OnCell,
  ): void {
    if (!flags) return this.readValues(values, encoding, cells, onCell);
    const isPresent = readRuns(flags, 1, cells);
    let [count, row] = [0, 0];
    for (let i = 0; i < cells; i++) count += isPresent[i];
    const passMissing = (): void => {
      for (; row < cells && !isPresent[row]; row++) onCell(null);
    };
    passMissing();
    this.readValues(values, encoding, count, (value) => {
      onCell(value);
      row++;
      passMissing();
    });
  }

  private readValues(
    bytes: Uint8Array,
    encoding: Encoding,
    count: number,
    onValue: OnCell,
  ): void {
    if (count === 0) return;
    if (encoding === "RLE") {
      const bits = readRuns(bytes.subarray(4), 1, count);
      bits.forEach((bit) => onValue(bit === 1));
    } else if (encoding.endsWith("_DICTIONARY")) {
      const indices = readRuns(bytes.subarray(1), bytes[0], count);
      for (let i = 0; i < count; i++) {
        if (!(indices[i] in this.dictionary)) throw damaged("Parquet");
        onValue(this.dictionary[indices[i]]);
      }
    } else {
      const sliceOf = this.slicer(bytes, encoding, count);
      for (let start = 0; start < count; start += SLICE) {
        const stored = sliceOf(start, Math.min(start + SLICE, count));
        const values = convert(stored, this.decoder);
        for (let i = 0; i < values.length; i++) onValue(values[i]);
      }
    }
  }

  /** Returns a function that gives consecutive slices of the stored values. */
  private slicer(
    bytes: Uint8Array,
    encoding: Encoding,
    count: number,
  ): (start: number, end: number) => DecodedArray {
    const { type, element } = this.decoder;
    const reader = readerOf(bytes);
    if (encoding === "PLAIN") {
      return (start, end) => {
        const values = readPlain(
          reader,
          type,
          end - start,
          element.type_length,
        );
        if (reader.offset > bytes.length) throw damaged("Parquet");
        return values;
      };
    }
    if (type.endsWith("BYTE_ARRAY")) {
      const things = `strings in the encoding ${encoding}`;
      checkLimit("A page of the Parquet file", count, MAX_STRINGS, things);
    }
    if (encoding === "DELTA_BYTE_ARRAY") {
      // Each string repeats so many bytes of the one before it.
      const repeated = new Int32Array(count);
      deltaBinaryUnpack(reader, count, repeated);
      checkUnpackedSize(repeated.reduce((sum, n) => sum + Math.abs(n), 0));
    }
    const header = {
      num_values: count,
      encoding,
      definition_level_encoding: "RLE",
      repetition_level_encoding: "RLE",
    } as const;
    const { dataPage } = readDataPage(bytes, header, this.decoder);
    return (start, end) => dataPage.slice(start, end);
  }
}

export function readerOf({
  buffer,
  byteOffset,
  length,
}: Uint8Array): DataReader {
  return { view: new DataView(buffer, byteOffset, length), offset: 0 };
}
