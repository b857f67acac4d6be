import { InputError } from "../../errors.js";
import { startsWith } from "../decode.js";

export function damaged(format: string, cause?: unknown): InputError {
  return new InputError(
    `The ${format} file is damaged or incomplete. Copy or export it again.`,
    { cause },
  );
}

/** Reads the fields of a binary file in turn, and refuses to pass its end. */
export class ByteReader {
  position = 0;
  littleEndian = true;
  private readonly view: DataView;

  constructor(
    readonly bytes: Uint8Array,
    /** The format's name, for messages. */
    readonly format: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  /** Refuses the file unless a condition that its format requires holds. */
  require(condition: boolean): void {
    if (!condition) throw damaged(this.format);
  }

  /** A reader of other bytes, in the same byte order. */
  over(bytes: Uint8Array): ByteReader {
    const reader = new ByteReader(bytes, this.format);
    reader.littleEndian = this.littleEndian;
    return reader;
  }

  seek(position: number): this {
    this.require(position >= 0 && position <= this.bytes.length);
    this.position = position;
    return this;
  }

  /** Passes over some bytes, and returns where they start. */
  skip(length: number): number {
    this.require(length >= 0 && length <= this.remaining);
    this.position += length;
    return this.position - length;
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.position);
  }

  /** Passes over some ASCII text if it comes next. */
  accept(text: string): boolean {
    const found = startsWith(this.bytes.subarray(this.position), text);
    if (found) this.position += text.length;
    return found;
  }

  expect(text: string): this {
    this.require(this.accept(text));
    return this;
  }

  /** An unsigned integer of some bytes. */
  unsigned(size: number): number {
    const start = this.skip(size);
    let value = 0;
    for (let k = 0; k < size; k++) {
      value =
        256 * value +
        this.bytes[start + (this.littleEndian ? size - 1 - k : k)];
    }
    return value;
  }

  int8(): number {
    return this.view.getInt8(this.skip(1));
  }

  int16(): number {
    return this.view.getInt16(this.skip(2), this.littleEndian);
  }

  int32(): number {
    return this.view.getInt32(this.skip(4), this.littleEndian);
  }

  float32(): number {
    return this.view.getFloat32(this.skip(4), this.littleEndian);
  }

  float64(): number {
    return this.view.getFloat64(this.skip(8), this.littleEndian);
  }

  /** Reads some items, each of which takes at least one byte. */
  list<Item>(count: number, read: () => Item): Item[] {
    this.require(count >= 0 && count <= this.remaining);
    return Array.from({ length: count }, read);
  }
}
