// SPSS system files: .sav, plain or with bytecode compression, and .zsav.
import { checkSize } from "../limits.js";
import { givenFormat, type ReadOptions } from "../options.js";
import type { Table } from "../table.js";
import { ByteReader } from "./bytes.js";
import { checkUnpackedSize, inflateInto } from "./inflate.js";
import { readDictionary, SLOT } from "./spss-dictionary.js";
import { tableOf, TypedColumn } from "./typed-column.js";

const HEADER = { layout: 64, compression: 72, cases: 80, end: 176 };
const COMPRESSION = { none: 0, zlib: 2 };
/** Any other code stands for the number that is the code less the file's bias. */
const CODE = { padding: 0, end: 252, stored: 253, spaces: 254, missing: 255 };
const SYSTEM_MISSING = -Number.MAX_VALUE;

export async function readSpss(
  bytes: Uint8Array,
  options: ReadOptions,
): Promise<Table> {
  const format = givenFormat(options);
  const reader = new ByteReader(bytes, "SPSS");
  // The layout code is 2 or 3, which shows the byte order.
  reader.littleEndian = reader.seek(HEADER.layout).unsigned(1) !== 0;
  const compression = reader.seek(HEADER.compression).int32();
  const declaredRows = reader.seek(HEADER.cases).int32();
  const bias = reader.float64();
  const { variables, slotsPerCase, decode } = readDictionary(
    reader.seek(HEADER.end),
    options.encoding,
  );
  checkSize("The file", declaredRows, variables.length);

  const data =
    compression === COMPRESSION.zlib
      ? await inflateBlocks(reader)
      : reader.take(reader.remaining);
  const open = (): Slots =>
    new Slots(reader.over(data), compression !== COMPRESSION.none, bias);
  // A writer that could not go back to the header leaves -1 there.
  const rows =
    declaredRows >= 0
      ? declaredRows
      : open().countCases(slotsPerCase, variables.length);
  reader.require(rows * slotsPerCase <= data.length);

  const slots = open();
  const columns = variables.map(
    (variable) => new TypedColumn(variable, rows, format),
  );
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < columns.length; k++) {
      const { segments } = variables[k];
      columns[k].add(
        segments.length > 0 ? decode(slots.string(segments)) : slots.number(),
      );
    }
  }
  return tableOf(rows, columns);
}

/** The cases of a .zsav file are in zlib blocks, which a trailer lists. */
async function inflateBlocks(reader: ByteReader): Promise<Uint8Array> {
  reader.skip(8);
  reader.seek(reader.unsigned(8) + 20);
  const blocks = reader.list(reader.int32(), () => {
    reader.skip(8);
    return {
      start: reader.unsigned(8),
      size: reader.unsigned(4),
      packed: reader.unsigned(4),
    };
  });
  const total = blocks.reduce((sum, { size }) => sum + size, 0);
  checkUnpackedSize(total);
  const data = new Uint8Array(total);
  let length = 0;
  for (const { start, size, packed } of blocks) {
    const target = data.subarray(length, (length += size));
    const block = reader.seek(start).take(packed);
    await inflateInto(target, block, "deflate", reader.format);
  }
  return data;
}

/**
 * The slots of the cases, in order. With compression, eight one-byte codes are
 * followed by those of their slots that no code can stand for.
 */
class Slots {
  private codesAt = 0;
  private codesLeft = 0;
  private text = new Uint8Array(256);

  constructor(
    private readonly reader: ByteReader,
    private readonly compressed: boolean,
    private readonly bias: number,
  ) {}

  number(): number {
    const code = this.nextCode();
    this.reader.require(code !== CODE.end);
    if (code !== CODE.stored) return code < CODE.end ? code - this.bias : NaN;
    const value = this.reader.float64();
    return value === SYSTEM_MISSING ? NaN : value;
  }

  /** The bytes of a string, which are valid until the next call. */
  string(segments: readonly number[]): Uint8Array {
    const most = 256 * segments.length;
    if (this.text.length < most) this.text = new Uint8Array(most);
    const { reader, text } = this;
    let length = 0;
    for (const width of segments) {
      for (let at = length; at < length + width; at += SLOT) {
        const code = this.nextCode();
        reader.require(code !== CODE.end);
        if (code === CODE.stored) text.set(reader.take(SLOT), at);
        else text.fill(" ".charCodeAt(0), at, at + SLOT);
      }
      length += width;
    }
    return text.subarray(0, length);
  }

  countCases(slotsPerCase: number, columns: number): number {
    let slots = 0;
    for (let code; (code = this.nextCode()) !== CODE.end;) {
      if (code === CODE.stored) this.reader.skip(SLOT);
      if (++slots % slotsPerCase === 0) {
        checkSize("The file", slots / slotsPerCase, columns);
      }
    }
    this.reader.require(slots % slotsPerCase === 0);
    return slots / slotsPerCase;
  }

  private nextCode(): number {
    const { reader } = this;
    for (;;) {
      if (this.codesLeft === 0) {
        if (reader.remaining < SLOT) return CODE.end;
        if (!this.compressed) return CODE.stored;
        this.codesAt = reader.skip(SLOT);
        this.codesLeft = SLOT;
      }
      const code = reader.bytes[this.codesAt + SLOT - this.codesLeft--];
      if (code !== CODE.padding) return code;
    }
  }
}
