// Parquet has no type for a factor. R and pandas record it in Arrow's schema,
// which they store in the file's metadata as a FlatBuffer.
import type { FileMetaData } from "hyparquet";
import { ByteReader } from "./bytes.js";

/** The fields' numbers in Arrow's Message.fbs and Schema.fbs. */
const MESSAGE = { header: 2 };
const SCHEMA = { fields: 1 };
const FIELD = { name: 0, dictionary: 4 };

/** The names of the columns that were written as factors. */
export function factorNames({ key_value_metadata }: FileMetaData): Set<string> {
  const base64 = key_value_metadata?.find(
    ({ key }) => key === "ARROW:schema",
  )?.value;
  if (!base64) return new Set();
  const bytes = Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
  const reader = new ByteReader(bytes, "Parquet");
  // The message's length comes first, since 2019 after a marker of -1.
  if (reader.int32() === -1) reader.skip(4);

  /** Reads an offset, and returns the position that it points to. */
  const target = (): number => reader.position + reader.unsigned(4);
  /** Where a table's field points to, or 0 if it is absent. */
  const field = (table: number, number: number): number => {
    const offsets = table - reader.seek(table).int32();
    const entry = 4 + 2 * number;
    if (entry >= reader.seek(offsets).unsigned(2)) return 0;
    const offset = reader.seek(offsets + entry).unsigned(2);
    reader.seek(table + offset);
    return offset && target();
  };
  const textAt = (start: number): string =>
    start ? new TextDecoder().decode(reader.take(lengthAt(start))) : "";
  const lengthAt = (start: number): number => reader.seek(start).unsigned(4);

  const fields = field(field(target(), MESSAGE.header), SCHEMA.fields);
  return new Set(
    reader
      .list(lengthAt(fields), target)
      .filter((column) => field(column, FIELD.dictionary))
      .map((column) => textAt(field(column, FIELD.name))),
  );
}
