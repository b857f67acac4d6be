// JSON lines, and the layouts of JSON in which R and pandas write a table.
import { InputError } from "../../errors.js";
import type { Note } from "../../note.js";
import type { CellFormat } from "../cells.js";
import { decode } from "../decode.js";
import { checkLimit, checkLines, checkSize } from "../limits.js";
import { givenFormat, type ReadOptions } from "../options.js";
import type { Table } from "../table.js";
import { tableOf, TypedColumn } from "./typed-column.js";

type JsonObject = Record<string, unknown>;

/** A document is parsed whole, into objects of many times its size. */
const MAX_DOCUMENT_MEGABYTES = 100;
const MAX_DOCUMENT_VALUES = 10_000_000;

const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export function readJson(bytes: Uint8Array, options: ReadOptions): Table {
  const format = givenFormat(options);
  const notes: Note[] = [];
  if (holdsLines(bytes)) {
    const capacity = checkLines(bytes) + 1;
    const records = parseLines(decode(bytes, options.encoding, notes));
    return fromRecords(records, capacity, format, notes);
  }
  const subject = "Unlike JSON lines, a JSON document cannot be read if it";
  checkLimit(subject, bytes.length / 1e6, MAX_DOCUMENT_MEGABYTES, "MB");
  const text = decode(bytes, options.encoding, notes);
  checkLimit(subject, countValues(text), MAX_DOCUMENT_VALUES, "values");
  const { records, count } = recordsOf(parse(text, "The file"));
  return fromRecords(records, count, format, notes);
}

/** Whether the first line is a whole object, and another follows it. */
function holdsLines(bytes: Uint8Array): boolean {
  const start = new TextDecoder().decode(bytes.subarray(0, 1 << 20));
  const [first, second] = start
    .replace(/[\0\uFFFD]/g, "")
    .trim()
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  return first[0] === "{" && first.endsWith("}") && second?.[0] === "{";
}

/** An upper bound, since it also counts the marks within strings. */
function countValues(text: string): number {
  let count = 0;
  const mark = /[,[{]/g;
  while (count <= MAX_DOCUMENT_VALUES && mark.test(text)) count++;
  return count;
}

/** A string, Python's NaN or Infinity, or an integer that a double may not hold. */
const TOKEN =
  /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;

function parse(text: string, where: string): unknown {
  // Long integers are ids, which are quoted so that they stay distinct.
  const safe = /NaN|Infinity|(?<![\d.])\d{16}/.test(text)
    ? text.replace(TOKEN, (token) => (token[0] === '"' ? token : `"${token}"`))
    : text;
  try {
    return JSON.parse(safe);
  } catch (cause) {
    throw new InputError(
      `${where} is not valid JSON: ${(cause as Error).message}.`,
      { cause },
    );
  }
}

function* parseLines(text: string): Generator<unknown> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    const line = text.slice(start, end);
    if (line.trim()) yield parse(line, `Line ${number}`);
    start = end;
  }
}

interface Records {
  readonly records: Iterable<unknown>;
  readonly count: number;
}

function recordsOf(document: unknown): Records {
  if (Array.isArray(document)) {
    const [names] = document;
    const hasHeader =
      Array.isArray(names) && names.every((name) => typeof name === "string");
    return hasHeader
      ? fromRows(names, document.slice(1))
      : { records: document, count: document.length };
  }
  const object = document as JsonObject;
  const { columns, data } = object;
  if (Array.isArray(columns) && Array.isArray(data) && Array.isArray(data[0])) {
    return fromRows(columns.map(String), data);
  }
  const members = Object.values(object);
  const tables = members.filter(
    (member) => Array.isArray(member) && isObject(member[0]),
  );
  if (tables.length === 1) return recordsOf(tables[0]);
  if (
    members.length > 0 &&
    (members.every(Array.isArray) || members.every(isObject))
  ) {
    return fromColumns(object as Record<string, JsonObject>);
  }
  throw new InputError(
    "The JSON holds no table. Give an array of row objects, an object of columns, or a row object on each line.",
  );
}

function fromRows(names: readonly string[], rows: readonly unknown[]): Records {
  function* records(): Generator<JsonObject> {
    for (const [i, row] of rows.entries()) {
      if (!Array.isArray(row) || row.length !== names.length) {
        throw new InputError(
          `Row ${i + 1} of the JSON is not a list of ${names.length} cells.`,
        );
      }
      yield Object.fromEntries(names.map((name, k) => [name, row[k]]));
    }
  }
  const repeated = names.find((name, k) => names.indexOf(name) < k);
  if (repeated === undefined) return { records: records(), count: rows.length };
  throw new InputError(`The JSON has two columns called "${repeated}".`);
}

/** A column is an array or, as pandas writes it, an object with a key for each row. */
function fromColumns(object: Record<string, JsonObject>): Records {
  const columns = Object.entries(object);
  const sizeOf = (cells: object): number =>
    Array.isArray(cells) ? cells.length : Object.keys(cells).length;
  const [[first, firstCells]] = columns;
  const count = sizeOf(firstCells);
  checkSize("The file", count, columns.length);
  for (const [name, cells] of columns) {
    if (sizeOf(cells) === count) continue;
    throw new InputError(
      `Column "${name}" has ${sizeOf(cells)} values, but "${first}" has ${count}.`,
    );
  }
  function* records(): Generator<JsonObject> {
    for (const key of Array.isArray(firstCells)
      ? firstCells.keys()
      : Object.keys(firstCells)) {
      yield Object.fromEntries(
        columns.map(([name, cells]) => [name, cells[key]]),
      );
    }
  }
  return { records: records(), count };
}

/** A key that a record lacks is a missing value. */
function fromRecords(
  records: Iterable<unknown>,
  capacity: number,
  format: CellFormat,
  notes: Note[],
): Table {
  const columns = new Map<string, TypedColumn>();
  let rows = 0;
  for (const record of records) {
    if (!isObject(record)) {
      throw new InputError(
        `Row ${rows + 1} of the JSON is not an object, such as {"y": 1, "group": "a"}.`,
      );
    }
    for (const name in record) {
      if (columns.has(name)) continue;
      checkSize("The file", capacity, columns.size + 1);
      const column = new TypedColumn({ name }, capacity, format);
      for (let row = 0; row < rows; row++) column.add(null);
      columns.set(name, column);
    }
    for (const [name, column] of columns) {
      column.add(Object.hasOwn(record, name) ? record[name] : null);
    }
    rows++;
  }
  return tableOf(rows, [...columns.values()], notes);
}
