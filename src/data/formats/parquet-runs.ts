// Parquet's run-length encoding of small integers. hyparquet's decoder writes
// out a run of any length that the file declares.
import { ByteReader } from "./bytes.js";

/** A writer may fill up the last run with this many values. */
const MAX_PADDING = 1024;

/**
 * Reads `count` integers of `width` bits. A run is either one value repeated,
 * or groups of eight values, as the last bit of its header says.
 */
export function readRuns(
  bytes: Uint8Array,
  width: number,
  count: number,
): Uint32Array {
  const values = new Uint32Array(count);
  if (width === 0) return values;
  const reader = new ByteReader(bytes, "Parquet");
  reader.require(width <= 32);
  for (let start = 0, length; start < count; start += length) {
    const header = readHeader(reader);
    const isGrouped = header % 2 === 1;
    length = isGrouped ? 4 * (header - 1) : header / 2;
    reader.require(start + length <= count + MAX_PADDING);
    const end = Math.min(start + length, count);
    if (isGrouped) readBits(reader, width, values.subarray(start, end));
    else {
      const value = reader.unsigned(Math.ceil(width / 8));
      reader.require(value < 2 ** width);
      values.fill(value, start, end);
    }
  }
  return values;
}

/** An integer in bytes of seven bits, of which all but the last have the eighth set. */
function readHeader(reader: ByteReader): number {
  for (let value = 0, place = 1; ; place *= 128) {
    const byte = reader.unsigned(1);
    value += place * (byte & 127);
    if (byte < 128) return value;
  }
}

/** The values are packed from the lowest bit of each byte. */
function readBits(reader: ByteReader, width: number, into: Uint32Array): void {
  const bytes = reader.take(Math.ceil((into.length * width) / 8));
  for (let i = 0, bit = 0; i < into.length; i++) {
    let value = 0;
    for (let k = 0; k < width; k++, bit++) {
      value |= ((bytes[bit >>> 3] >> (bit & 7)) & 1) << k;
    }
    into[i] = value;
  }
}
