import { memoise } from "../memoise.js";
import type { Note } from "../note.js";
import { pick, pickIntegers } from "../numeric/vector.js";
import {
  type CellFormat,
  marksMissing,
  numeral,
  quickNumber,
  resemblesNumber,
  resemblesRange,
  spellingMatters,
} from "./cells.js";

export type Kind = "number" | "text" | "logical";

/**
 * One column's cells. A row has a number, a label, both (the id `007`) or
 * neither (missing), so a column of plain numbers holds no strings at all.
 */
export interface Column {
  readonly kind: Kind;
  /**
   * Set where the numbers may be categories. They are "mixed" with a word, as in
   * 0, 1, 2 and `3+`; "labelled", as in SPSS; "quoted" like text; or the
   * "codes" of a factor of R's, whose levels are not in doubt.
   */
  readonly numbersAre?: "mixed" | "labelled" | "quoted" | "codes";
  /** What the reader assumed, which matters only if the column is used. */
  readonly notes?: readonly Note[];
  /** NaN where a row has no number. */
  readonly values: Float64Array;
  readonly labels: readonly string[];
  /** One more than the index into `labels`; 0 where a row has no label. */
  readonly tags: Int32Array | undefined;
  /** The contrasts that R gave a factor: their names, and their values by label. */
  readonly contrasts?: {
    readonly names: readonly string[];
    readonly rows: ReadonlyMap<string, readonly number[]>;
  };
  /** The knots, or the recurrence, that R found for terms such as `ns(x, 3)` of this column. */
  readonly bases?: Readonly<Record<string, readonly number[]>>;
}

export function numberColumn(values: Float64Array): Column {
  return { kind: "number", values, labels: [], tags: undefined };
}

/** The least and the greatest of a column's numbers, and whether every row has one. */
export interface Extent {
  readonly low: number;
  readonly high: number;
  readonly complete: boolean;
}

/** One pass answers most questions about bad values, so that few columns need another. */
export const extentOf = memoise(({ values }: Column): Extent => {
  let low = Infinity;
  let high = -Infinity;
  let complete = true;
  for (let i = 0, n = values.length; i < n; i++) {
    const value = values[i];
    if (value >= low && value <= high) continue;
    if (value < low) low = value;
    if (value > high) high = value;
    if (Number.isNaN(value)) complete = false;
  }
  return { low, high, complete };
});

/** Marks a column whose cells were all stored as text. */
export function asQuoted(column: Column): Column {
  return column.kind === "number"
    ? { ...column, numbersAre: "quoted" }
    : column;
}

/**
 * Numbers with value labels. If every value has one, the column is text, whose
 * levels are in the order of their codes.
 */
export function labelledColumn(
  values: Float64Array,
  labelOf: ReadonlyMap<unknown, string>,
): Column {
  const tagOf = new Map<number, number>();
  const labels = new Set<string>();
  const tags = new Int32Array(values.length);
  let kind: Kind = "text";
  for (let i = 0, n = values.length; i < n; i++) {
    const value = values[i];
    const label = labelOf.get(value);
    if (label && !tagOf.has(value)) {
      // Codes that share a label stay apart.
      let unique = label;
      while (labels.has(unique)) unique += ` (${value})`;
      tagOf.set(value, labels.add(unique).size);
    } else if (!label && !Number.isNaN(value)) kind = "number";
    tags[i] = tagOf.get(value) ?? 0;
  }
  if (labels.size === 0) return numberColumn(values);
  return { kind, numbersAre: "labelled", values, labels: [...labels], tags };
}

export function selectCells(column: Column, rows: Int32Array): Column {
  const { values, tags, labels } = column;
  const selected = {
    ...column,
    values: pick(values, rows),
    tags: tags && pickIntegers(tags, rows),
  };
  return labels.length > rows.length ? withOwnLabels(selected) : selected;
}

/**
 * Drops unused labels, so that a few rows of a long column do not carry all of
 * its labels.
 */
function withOwnLabels(column: Column): Column {
  const kept = new Map([[0, 0]]);
  const tags = column.tags?.map((tag) => {
    if (!kept.has(tag)) kept.set(tag, kept.size);
    return kept.get(tag) as number;
  });
  const labels = [...kept.keys()].slice(1).map((tag) => column.labels[tag - 1]);
  return { ...column, labels, tags };
}

const KNOWN_LABELS = 1_000;

/** Collects cells one at a time, keeping each distinct label once. */
export class ColumnBuilder {
  private readonly values: Float64Array;
  private tags: Int32Array | undefined;
  private readonly tagOf = new Map<string, number>();
  /** A row that has each of the first labels, as they are written. */
  private readonly rowOf = new Map<string, number>();
  private lastText: string | undefined;
  private hasNumbers = false;
  private length = 0;

  constructor(
    capacity: number,
    private readonly format: CellFormat,
  ) {
    this.values = new Float64Array(capacity);
  }

  addNumber(value: number): void {
    this.lastText = undefined;
    const missing = this.format.missingNumbers.includes(value);
    if (missing && this.tags) this.tags[this.length] = 0;
    this.hasNumbers ||= !missing && !Number.isNaN(value);
    this.values[this.length++] = missing ? NaN : value;
  }

  /**
   * Adds a text cell. Parsing is slow, so a repeat of the previous cell or of a
   * known label is copied.
   */
  addText(text: string): void {
    const { values, tags, length, rowOf } = this;
    const same = text === this.lastText ? length - 1 : tags && rowOf.get(text);
    if (same === undefined) {
      this.addCell(text.trim());
      if (this.tags?.[length] && rowOf.size < KNOWN_LABELS) {
        rowOf.set(text, length);
      }
    } else {
      values[this.length++] = values[same];
      if (tags) tags[length] = tags[same];
    }
    this.lastText = text;
  }

  private addCell(cell: string): void {
    const quick = quickNumber(cell, this.format);
    if (!Number.isNaN(quick)) return this.addNumber(quick);
    if (this.format.missing.has(cell)) return this.addNumber(NaN);
    const digits = numeral(cell, this.format);
    if (digits === undefined) this.label(cell.normalize());
    else if (spellingMatters(digits)) this.label(digits);
    this.addNumber(digits === undefined ? NaN : Number(digits));
  }

  hasLabel(text: string): boolean {
    return this.tagOf.has(text);
  }

  finish(): Column {
    const values = this.values.subarray(0, this.length);
    const tags = this.tags?.subarray(0, this.length);
    if (tags === undefined) return numberColumn(values);
    const labels = [...this.tagOf.keys()];
    const kind = kindOf(values, labels, tags, this.hasNumbers);
    if (kind === "mixed") {
      return { kind: "text", numbersAre: kind, values, labels, tags };
    }
    if (kind !== "logical") return { kind, values, labels, tags };
    const truth = [NaN, ...labels.map((label) => Number(/^t/i.test(label)))];
    for (let i = 0, n = tags.length; i < n; i++) values[i] = truth[tags[i]];
    return { ...numberColumn(values), kind };
  }

  private label(text: string): void {
    let tag = this.tagOf.get(text);
    if (tag === undefined) this.tagOf.set(text, (tag = this.tagOf.size + 1));
    this.tags ??= new Int32Array(this.values.length);
    this.tags[this.length] = tag;
  }
}

/** Categories that are written as numbers are seldom more than these. */
const MAX_NUMBERED_CATEGORIES = 12;
/** A category has at least this share of the rows that the average number has. */
const LEAST_SHARE = 0.2;

/**
 * A mixture of numbers and words is text if the words prevail both in rows and
 * in distinct values. It is "mixed" if a few numbers recur and each word looks
 * like one more category. Otherwise it is numeric, and its words are errors
 * unless they mark a missing value.
 */
function kindOf(
  values: Float64Array,
  labels: readonly string[],
  tags: Int32Array,
  hasNumbers: boolean,
): Kind | "mixed" {
  const isWord = labels.map((label) => !resemblesNumber(label));
  const distinctWords = isWord.filter(Boolean).length;
  if (distinctWords === 0) return "number";
  if (distinctWords === labels.length && !hasNumbers) {
    const logical = labels.every((label) => /^(?:true|false)$/i.test(label));
    return logical ? "logical" : "text";
  }
  const mostNumbers = Math.max(distinctWords, MAX_NUMBERED_CATEGORIES);
  const distinctNumbers = new Set<number | string>();
  const rowsWith = new Int32Array(labels.length);
  let words = 0;
  let numbers = 0;
  for (let i = 0, n = tags.length; i < n; i++) {
    const hasNumber = !Number.isNaN(values[i]);
    if (!hasNumber && tags[i] === 0) continue;
    if (!hasNumber) rowsWith[tags[i] - 1]++;
    if (!hasNumber && isWord[tags[i] - 1]) {
      words++;
      continue;
    }
    numbers++;
    distinctNumbers.add(hasNumber ? values[i] : labels[tags[i] - 1]);
    if (distinctNumbers.size > mostNumbers) return "number";
  }
  if (words > numbers && distinctWords >= distinctNumbers.size) return "text";
  const rowsPerNumber = numbers / distinctNumbers.size;
  const leastRows = Math.max(2, LEAST_SHARE * rowsPerNumber);
  const isCategory = (label: string, i: number): boolean =>
    isWord[i] && (rowsWith[i] >= leastRows || resemblesRange(label));
  const categories = labels.flatMap((label, i) =>
    rowsWith[i] === 0 || marksMissing(label) ? [] : [isCategory(label, i)],
  );
  const recur = rowsPerNumber >= 2 && categories.length > 0;
  return recur && categories.every(Boolean) ? "mixed" : "number";
}
