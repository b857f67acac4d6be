// Checks a workbook's zip archive before the library unpacks it whole, and pads
// each sheet to the rectangle of its farthest cell.
import { InputError } from "../../errors.js";
import { checkLimit, checkSize } from "../limits.js";
import { ByteReader } from "./bytes.js";
import { checkUnpackedSize, inflate } from "./inflate.js";
import { refusal } from "./recognise.js";

const MAX_EMPTY_CELLS = 10_000_000;
/** A field with this value is in the entry's ZIP64 extension instead. */
const IN_ZIP64 = 0xffffffff;
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);

interface Entry {
  readonly name: string;
  readonly isDeflated: boolean;
  readonly checksum: Uint8Array;
  readonly size: number;
  readonly content: Uint8Array;
}

/** Workbooks of other programs, by an entry that they have. */
const OTHER_WORKBOOKS = [
  ["content.xml", "an OpenDocument spreadsheet (ods)"],
  ["xl/workbook.bin", "a binary Excel workbook (xlsb)"],
  ["Index/Document.iwa", "a Numbers spreadsheet"],
];

export async function checkWorkbook(bytes: Uint8Array): Promise<void> {
  const reader = new ByteReader(bytes, "xlsx or zip");
  const entries = readEntries(reader);
  const has = (wanted: string): boolean =>
    entries.some(({ name }) => name === wanted);
  if (!has("xl/workbook.xml")) {
    const other = OTHER_WORKBOOKS.find(([name]) => has(name));
    throw other
      ? refusal(other[1])
      : new InputError(
          "The file is a zip archive, but not an xlsx workbook. Unpack it, and give the table within.",
        );
  }
  const parts = entries.filter(({ name }) => /\.xml(?:\.rels)?$/.test(name));
  checkUnpackedSize(parts.reduce((sum, { size }) => sum + size, 0));
  let empty = 0;
  for (const part of parts) {
    const extent = new Extent();
    let size = 0;
    for await (const piece of piecesOf(part, reader.format)) {
      reader.require((size += piece.length) <= part.size);
      extent.scan(piece);
    }
    const subject = `A sheet reaches to the cell ${extent.corner}. Delete any stray cells, since the workbook`;
    checkSize(subject, extent.rows, extent.columns);
    checkLimit(
      subject,
      (empty += extent.emptyCells),
      MAX_EMPTY_CELLS,
      "empty cells",
    );
  }
}

/** Reads the central directory, which is at the end. */
function readEntries(reader: ByteReader): Entry[] {
  // The last record has 22 bytes, and then a comment of up to 65,535.
  const latest = reader.bytes.length - 22;
  let end = latest;
  while (!reader.seek(end).accept("PK\x05\x06")) {
    reader.require(latest - --end <= 0xffff);
  }
  let start = reader.seek(end + 16).unsigned(4);
  if (start === IN_ZIP64) {
    start = reader.seek(reader.seek(end - 12).unsigned(8) + 48).unsigned(8);
  }
  const entries: Entry[] = [];
  for (reader.seek(start); reader.accept("PK\x01\x02");) {
    entries.push(readEntry(reader));
  }
  reader.require(entries.length > 0);
  return entries;
}

function readEntry(reader: ByteReader): Entry {
  reader.skip(6);
  const isDeflated = reader.unsigned(2) !== 0;
  reader.skip(4);
  const checksum = reader.take(4);
  const [packed, size, nameLength, extraLength, commentLength] = [
    4, 4, 2, 2, 2,
  ].map((bytes) => reader.unsigned(bytes));
  reader.skip(8);
  const start = reader.unsigned(4);
  const name = new TextDecoder().decode(reader.take(nameLength));
  const extra = reader.over(reader.take(extraLength));
  reader.skip(commentLength);

  let fields = [size, packed, start];
  if (fields.includes(IN_ZIP64)) {
    while (extra.unsigned(2) !== 1) extra.skip(extra.unsigned(2));
    extra.skip(2);
    fields = fields.map((field) =>
      field === IN_ZIP64 ? extra.unsigned(8) : field,
    );
  }
  // The content follows a second header, with its own name and extensions.
  const local = reader.over(reader.bytes).seek(fields[2] + 26);
  local.skip(local.unsigned(2) + local.unsigned(2));
  return {
    name,
    isDeflated,
    checksum,
    size: fields[0],
    content: local.take(fields[1]),
  };
}

/** With its checksum and size after it, a deflated entry is the body of a gzip file. */
function piecesOf(
  { isDeflated, content, checksum, size }: Entry,
  format: string,
): Iterable<Uint8Array> | AsyncIterable<Uint8Array> {
  if (!isDeflated) return [content];
  const length = Uint8Array.of(size, size >> 8, size >> 16, size >> 24);
  return inflate([GZIP_HEADER, content, checksum, length], "gzip", format);
}

/** The opening tag of a row or a cell, with its address, and a mark if it is empty. */
const ADDRESS =
  /<(?:\w+:)?(?:row|c)\s[^<>]*?\br=["']([A-Z]*)(\d+)["'][^<>]*?(\/>|><\/|>)/g;
/** No such tag is longer than this. */
const LONGEST_TAG = 500;

/** The rectangle that holds a sheet's filled cells, found from pieces of its XML. */
class Extent {
  rows = 0;
  private letters = "";
  private lastRow = 0;
  private filled = 0;
  private rest = "";
  private readonly decoder = new TextDecoder();

  scan(piece: Uint8Array): void {
    const text = this.rest + this.decoder.decode(piece);
    let end = text.length - LONGEST_TAG;
    for (const { 0: tag, 1: letters, 2: row, 3: close, index } of text.matchAll(
      ADDRESS,
    )) {
      end = Math.max(end, index + tag.length);
      this.lastRow = Math.max(this.lastRow, Number(row));
      if (!letters || close !== ">") continue;
      this.filled++;
      this.rows = Math.max(this.rows, Number(row));
      const longer = letters.length - this.letters.length;
      if (longer > 0 || (longer === 0 && letters > this.letters)) {
        this.letters = letters;
      }
    }
    this.rest = text.slice(Math.max(0, end));
  }

  get columns(): number {
    return [...this.letters].reduce(
      (sum, letter) => 26 * sum + parseInt(letter, 36) - 9,
      0,
    );
  }

  get corner(): string {
    return `${this.letters || "A"}${this.rows || this.lastRow}`;
  }

  /** An empty row below the last cell costs as much as two cells. */
  get emptyCells(): number {
    return (
      this.rows * this.columns - this.filled + 2 * (this.lastRow - this.rows)
    );
  }
}
