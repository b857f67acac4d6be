// What a Stata file says before its data. Stata's manual describes the formats,
// under "dta". Those from 117 (Stata 13) are tagged; earlier ones are packed.
import { InputError } from "../../errors.js";
import { checkSize } from "../limits.js";
import type { ByteReader } from "./bytes.js";

/** A number is the width of a string. A "strL" refers to a string that is stored after the data. */
export type StorageType =
  "byte" | "int" | "long" | "float" | "double" | "strL" | number;

export interface StataHeader {
  readonly release: number;
  readonly rows: number;
  readonly types: StorageType[];
  readonly names: Uint8Array[];
  readonly formats: Uint8Array[];
  /** The name of each variable's set of value labels. */
  readonly labelNames: Uint8Array[];
  readonly nameLength: number;
  readonly dataAt: number;
  /** Absent in a packed file, which has no strL and has its labels right after the data. */
  readonly stringsAt?: number;
  readonly labelsAt?: number;
}

const NUMBER_TYPES = ["byte", "int", "long", "float", "double"] as const;
/** The places of the sections in a tagged file's map. */
const SECTION = {
  variable_types: 2,
  varnames: 3,
  formats: 5,
  value_label_names: 6,
  data: 9,
  strls: 10,
  value_labels: 11,
};

export function readHeader(reader: ByteReader): StataHeader {
  const tagged = reader.accept("<stata_dta><header><release>");
  const release = tagged
    ? Number(String.fromCharCode(...reader.take(3)))
    : reader.unsigned(1);
  if (tagged && release >= 117 && release <= 119) {
    return readTagged(reader, release);
  }
  if (!tagged && release >= 110) return readPacked(reader, release);
  throw new InputError(
    `The Stata file has format ${release}, but only 110 to 119 (Stata 7 and later) are read. In Stata, write it with saveold, or with export delimited.`,
  );
}

function readTagged(reader: ByteReader, release: number): StataHeader {
  const isUnicode = release > 117;
  reader.littleEndian = reader.expect("</release><byteorder>").accept("LSF");
  if (!reader.littleEndian) reader.expect("MSF");
  const count = reader
    .expect("</byteorder><K>")
    .unsigned(release === 119 ? 4 : 2);
  const rows = reader.expect("</K><N>").unsigned(isUnicode ? 8 : 4);
  checkSize("The file", rows, count);
  reader.skip(reader.expect("</N><label>").unsigned(isUnicode ? 2 : 1));
  reader.skip(reader.expect("</label><timestamp>").unsigned(1));
  const map = reader
    .expect("</timestamp></header><map>")
    .list(14, () => reader.unsigned(8));
  const open = (name: keyof typeof SECTION): ByteReader =>
    reader.seek(map[SECTION[name]]).expect(`<${name}>`);
  const fields = (name: keyof typeof SECTION, length: number): Uint8Array[] =>
    open(name).list(count, () => reader.take(length));
  const nameLength = isUnicode ? 129 : 33;
  const types = open("variable_types").list(count, (): StorageType => {
    const code = reader.unsigned(2);
    if (code === 32768) return "strL";
    reader.require((code > 0 && code <= 2045) || 65530 - code in NUMBER_TYPES);
    return NUMBER_TYPES[65530 - code] ?? code;
  });
  return {
    release,
    rows,
    types,
    names: fields("varnames", nameLength),
    formats: fields("formats", isUnicode ? 57 : 49),
    labelNames: fields("value_label_names", nameLength),
    nameLength,
    dataAt: open("data").position,
    stringsAt: open("strls").position,
    labelsAt: open("value_labels").position,
  };
}

function readPacked(reader: ByteReader, release: number): StataHeader {
  reader.littleEndian = reader.unsigned(1) === 2;
  reader.skip(2);
  const [count, rows] = [reader.unsigned(2), reader.unsigned(4)];
  checkSize("The file", rows, count);
  // The label of the data set, and a time stamp.
  reader.skip(81 + 18);
  const fields = (length: number): Uint8Array[] =>
    reader.list(count, () => reader.take(length));
  const types = reader.list(count, (): StorageType => {
    const code = reader.unsigned(1);
    const type =
      release === 110
        ? (NUMBER_TYPES["bilfd".indexOf(String.fromCharCode(code))] ??
          code - 127)
        : (NUMBER_TYPES[code - 251] ?? code);
    reader.require(typeof type === "string" || type > 0);
    return type;
  });
  const nameLength = 33;
  const names = fields(nameLength);
  // The sort order.
  reader.skip(2 * (count + 1));
  const formats = fields(release < 114 ? 12 : 49);
  const labelNames = fields(nameLength);
  // The variables' labels, and then fields of any length until one of type 0.
  reader.skip(81 * count);
  while (reader.unsigned(1) !== 0) reader.skip(reader.unsigned(4));
  reader.skip(4);
  return {
    release,
    rows,
    types,
    names,
    formats,
    labelNames,
    nameLength,
    dataAt: reader.position,
  };
}
