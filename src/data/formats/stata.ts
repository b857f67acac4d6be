// The data and value labels of a Stata .dta file.
import { decoderFor } from "../decode.js";
import { givenFormat, type ReadOptions } from "../options.js";
import type { Table } from "../table.js";
import { ByteReader } from "./bytes.js";
import {
  readHeader,
  type StataHeader,
  type StorageType,
} from "./stata-header.js";
import {
  tableOf,
  TypedColumn,
  type Value,
  type Variable,
} from "./typed-column.js";

type Decode = (bytes: Uint8Array) => string;

const SIZES = { byte: 1, int: 2, long: 4, float: 4, double: 8, strL: 8 };
const EPOCH = Date.UTC(1960, 0, 1);
const MILLISECONDS_PER_DAY = 86_400_000;

export function readStata(bytes: Uint8Array, options: ReadOptions): Table {
  const format = givenFormat(options);
  const reader = new ByteReader(bytes, "Stata");
  const header = readHeader(reader);
  const { rows, types, names, formats, labelNames, dataAt } = header;
  const decoder = decoderFor(options.encoding);
  const decode: Decode = (text) => {
    const end = text.indexOf(0);
    return decoder(end < 0 ? text : text.subarray(0, end)).trim();
  };
  const rowSize = types.reduce<number>(
    (sum, type) => sum + (typeof type === "number" ? type : SIZES[type]),
    0,
  );
  reader.seek(dataAt).skip(rows * rowSize);
  const labelSets = readLabelSets(reader, header, decode);
  const strings = readLongStrings(reader, header, decode);

  const columns = names.map((name, k) => {
    const variable = {
      name: decode(name),
      labels: labelSets.get(decode(labelNames[k])),
      toTime: timeScaleOf(decode(formats[k])),
    };
    return new TypedColumn(variable, rows, format);
  });
  const cells = types.map((type) =>
    cellReader(type, reader, header, decode, strings),
  );
  reader.seek(dataAt);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < columns.length; k++) columns[k].add(cells[k]());
  }
  return tableOf(rows, columns);
}

/** Weeks, months and quarters stay counts since 1960, which serve for a trend as they are. */
function timeScaleOf(format: string): Variable["toTime"] {
  if (/^%-?t?d/.test(format)) {
    return (days) => EPOCH + days * MILLISECONDS_PER_DAY;
  }
  return /^%-?tc/i.test(format) ? (time) => EPOCH + time : undefined;
}

function cellReader(
  type: StorageType,
  reader: ByteReader,
  { release }: StataHeader,
  decode: Decode,
  strings: ReadonlyMap<string, string>,
): () => Value {
  // The largest values of a type are missing: one at first, and from format 113 also .a to .z.
  const codes = release < 113 ? 1 : 27;
  const below = (limit: number, value: number): number =>
    value < limit ? value : NaN;
  switch (type) {
    case "byte":
      return () => below(2 ** 7 - codes, reader.int8());
    case "int":
      return () => below(2 ** 15 - codes, reader.int16());
    case "long":
      return () => below(2 ** 31 - codes, reader.int32());
    case "float":
      return () => below(2 ** 127, reader.float32());
    case "double":
      return () => below(2 ** 1023, reader.float64());
    case "strL":
      return longStringReader(reader, release, strings);
    default:
      return () => decode(reader.take(type));
  }
}

/** A reference is a variable's number and a row's, which share eight bytes. */
function longStringReader(
  reader: ByteReader,
  release: number,
  strings: ReadonlyMap<string, string>,
): () => string {
  // Format 119 gives the variable three bytes, but haven writes two.
  const sizes = { 117: [4], 118: [2] }[release] ?? [3, 2];
  return () => {
    for (const start = reader.position; ; sizes.shift()) {
      reader.seek(start).require(sizes.length > 0);
      const text = strings.get(
        `${reader.unsigned(sizes[0])} ${reader.unsigned(8 - sizes[0])}`,
      );
      if (text !== undefined) return text;
    }
  };
}

/** The strings of the type strL, by the variable and the row that first had each. */
function readLongStrings(
  reader: ByteReader,
  { stringsAt, release }: StataHeader,
  decode: Decode,
): Map<string, string> {
  const strings = new Map([["0 0", ""]]);
  if (stringsAt === undefined) return strings;
  reader.seek(stringsAt);
  while (reader.accept("GSO")) {
    const key = `${reader.unsigned(4)} ${reader.unsigned(release > 117 ? 8 : 4)}`;
    reader.skip(1);
    strings.set(key, decode(reader.take(reader.unsigned(4))));
  }
  reader.expect("</strls>");
  return strings;
}

/** The reader must be at the end of the data. */
function readLabelSets(
  reader: ByteReader,
  { labelsAt, nameLength }: StataHeader,
  decode: Decode,
): Map<string, Map<Value, string>> {
  const sets = new Map<string, Map<Value, string>>();
  const tagged = labelsAt !== undefined;
  if (tagged) reader.expect("</data>").seek(labelsAt);
  while (tagged ? reader.accept("<lbl>") : reader.remaining > 0) {
    const length = reader.unsigned(4);
    const name = decode(reader.take(nameLength));
    reader.skip(3);
    const set = reader.over(reader.take(length));
    const [count, textLength] = [set.int32(), set.int32()];
    const starts = set.list(count, () => set.unsigned(4));
    const values = set.list(count, () => set.int32());
    const text = set.take(textLength);
    sets.set(
      name,
      new Map(
        values.map((value, k) => [value, decode(text.subarray(starts[k]))]),
      ),
    );
    if (tagged) reader.expect("</lbl>");
  }
  return sets;
}
