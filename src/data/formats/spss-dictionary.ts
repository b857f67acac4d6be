// The records at the start of an SPSS file, which describe its variables. The
// format is documented in PSPP's Developers' Guide, under "System File Format".
import { decoderFor } from "../decode.js";
import { checkSize } from "../limits.js";
import type { ByteReader } from "./bytes.js";
import type { Value, Variable } from "./typed-column.js";

/** A case is a sequence of slots of this many bytes. */
export const SLOT = 8;

export interface SpssVariable extends Variable {
  /** The widths of the segments of a string, which are several past 255 bytes. A number has none. */
  readonly segments: readonly number[];
}

export interface Dictionary {
  readonly variables: SpssVariable[];
  readonly slotsPerCase: number;
  readonly decode: (bytes: Uint8Array) => string;
}

/** A variable as it is stored. Text cannot be decoded until the last records are read. */
interface Stored {
  readonly shortName: Uint8Array;
  readonly width: number;
  readonly printFormat: number;
  /** Whether the first two missing values are the ends of a range. */
  readonly hasRange: boolean;
  missing: Uint8Array[];
  labels: (readonly [value: Uint8Array, label: Uint8Array])[];
}

const RECORD = {
  variable: 2,
  labels: 3,
  labelled: 4,
  document: 6,
  extension: 7,
  end: 999,
};
const EXTENSION = {
  machine: 3,
  longNames: 13,
  longStrings: 14,
  encoding: 20,
  stringLabels: 21,
  stringMissing: 22,
};
const DATE_FORMATS = new Set([20, 22, 23, 24, 28, 29, 30, 38, 39, 41]);
/** Dates are seconds since 14 October 1582. */
const EPOCH = Date.UTC(1582, 9, 14);
/** Each segment of a long string counts for this much of its width. */
const SEGMENT_WIDTH = 252;

const padded = (length: number, unit: number): number =>
  Math.ceil(length / unit) * unit;

/** Reads up to the first case. `encoding` overrides the file's own. */
export function readDictionary(
  reader: ByteReader,
  encoding: string | undefined,
): Dictionary {
  const stored: Stored[] = [];
  const bySlot = new Map<number, Stored>();
  const extensions = new Map<number, ByteReader>();
  let slots = 0;
  for (let type; (type = reader.int32()) !== RECORD.end;) {
    if (type === RECORD.variable) {
      const variable = readVariable(reader);
      slots++;
      // The further slots of a string have records of their own, of width -1.
      if (variable.width < 0) continue;
      bySlot.set(slots, variable);
      checkSize("The file", 1, stored.push(variable));
    } else if (type === RECORD.labels) readLabels(reader, bySlot);
    else if (type === RECORD.document) reader.skip(80 * reader.int32());
    else {
      reader.require(type === RECORD.extension);
      const [subtype, size, count] = reader.list(3, () => reader.int32());
      extensions.set(subtype, reader.over(reader.take(size * count)));
    }
  }
  reader.skip(4);
  const slotsOf = ({ width }: Stored): number =>
    Math.max(1, Math.ceil(width / SLOT));
  reader.require(
    slots > 0 && slots === stored.reduce((sum, each) => sum + slotsOf(each), 0),
  );

  const decoder = decoderFor(encoding ?? encodingOf(extensions));
  const decode = (bytes: Uint8Array): string =>
    decoder(bytes).replace(/\0/g, " ").trim();
  const pairs = (subtype: number): Map<string, string> => {
    const text = decode(extensions.get(subtype)?.bytes ?? new Uint8Array());
    return new Map(
      text
        .split("\t")
        .map((pair) => pair.trim().split("=", 2) as [string, string]),
    );
  };
  const [longNames, longWidths] = [
    pairs(EXTENSION.longNames),
    pairs(EXTENSION.longStrings),
  ];
  const named = new Map<string, Stored>();
  const segmented: [string, Stored[]][] = [];
  for (let k = 0; k < stored.length;) {
    const short = decode(stored[k].shortName);
    const count = Math.ceil(Number(longWidths.get(short) ?? 1) / SEGMENT_WIDTH);
    const parts = stored.slice(k, k + count);
    reader.require(
      count === 1 || (count > 1 && parts.every(({ width }) => width > 0)),
    );
    const name = longNames.get(short) ?? short;
    named.set(name, stored[k]);
    segmented.push([name, parts]);
    k += count;
  }
  readStringExtensions(extensions, (name) => named.get(decode(name)));
  const variables = segmented.map(([name, parts]) =>
    describe(name, parts, reader, decode),
  );
  return { variables, slotsPerCase: slots, decode };
}

function readVariable(reader: ByteReader): Stored {
  const [width, hasLabel, missingCount, format] = reader.list(5, () =>
    reader.int32(),
  );
  reader.require(width <= 255 && Math.abs(missingCount) <= 3);
  const shortName = reader.take(8);
  if (hasLabel) reader.skip(padded(reader.int32(), 4));
  const missing = reader.list(Math.abs(missingCount), () => reader.take(SLOT));
  const printFormat = (format >> 16) & 0xff;
  return {
    shortName,
    width,
    printFormat,
    hasRange: missingCount < 0,
    missing,
    labels: [],
  };
}

/** A record of value labels is followed by one that lists the variables that have them. */
function readLabels(
  reader: ByteReader,
  bySlot: ReadonlyMap<number, Stored>,
): void {
  const labels = reader.list(reader.int32(), () => {
    const value = reader.take(SLOT);
    const length = reader.unsigned(1);
    return [
      value,
      reader.take(padded(length + 1, SLOT) - 1).subarray(0, length),
    ] as const;
  });
  reader.require(reader.int32() === RECORD.labelled);
  for (const slot of reader.list(reader.int32(), () => reader.int32())) {
    const variable = bySlot.get(slot);
    if (variable) variable.labels = labels;
  }
}

/** Strings of more than one slot have their labels and missing values in extensions. */
function readStringExtensions(
  extensions: ReadonlyMap<number, ByteReader>,
  find: (name: Uint8Array) => Stored | undefined,
): void {
  const field = (reader: ByteReader): Uint8Array => reader.take(reader.int32());
  const labels = extensions.get(EXTENSION.stringLabels);
  while (labels?.remaining) {
    const variable = find(field(labels));
    labels.skip(4);
    const list = labels.list(
      labels.int32(),
      () => [field(labels), field(labels)] as const,
    );
    if (variable) variable.labels = list;
  }
  const missing = extensions.get(EXTENSION.stringMissing);
  while (missing?.remaining) {
    const variable = find(field(missing));
    const [count, length] = [missing.unsigned(1), missing.int32()];
    const list = missing.list(count, () => {
      // Some writers repeat the length before each value.
      const start = missing.position;
      if (missing.int32() !== length) missing.seek(start);
      return missing.take(length);
    });
    if (variable) variable.missing = list;
  }
}

function encodingOf(
  extensions: ReadonlyMap<number, ByteReader>,
): string | undefined {
  const name = extensions.get(EXTENSION.encoding)?.bytes;
  if (name) return new TextDecoder().decode(name);
  const codePage = extensions.get(EXTENSION.machine)?.seek(28).int32() ?? 0;
  return codePage >= 1250 && codePage <= 1258
    ? `windows-${codePage}`
    : undefined;
}

function describe(
  name: string,
  parts: readonly Stored[],
  reader: ByteReader,
  decode: Dictionary["decode"],
): SpssVariable {
  const [{ width, printFormat, hasRange, missing, labels }] = parts;
  const valueOf = (bytes: Uint8Array): Value =>
    width > 0 ? decode(bytes) : reader.over(bytes).float64();
  const codes = missing.map(valueOf);
  const [low, high] = hasRange ? codes.splice(0, 2) : [NaN, NaN];
  const isMissing = (value: Value): boolean =>
    codes.includes(value) || (value >= low && value <= high);
  const isDate = width === 0 && DATE_FORMATS.has(printFormat);
  return {
    name,
    segments: width > 0 ? parts.map((part) => part.width) : [],
    labels: new Map(
      labels.map(([value, label]) => [valueOf(value), decode(label)]),
    ),
    isMissing: missing.length > 0 ? isMissing : undefined,
    toTime: isDate ? (seconds) => EPOCH + 1000 * seconds : undefined,
  };
}
