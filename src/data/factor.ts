import { lowerBound } from "../numeric/sorted.js";
import type { Column } from "./column.js";

/** Each row's label, as an index into the sorted labels; -1 is missing. */
export interface Factor {
  readonly levels: readonly string[];
  readonly codes: Int32Array;
}

/** The distinct values in ascending order, and each row's place among them. */
interface Ranking {
  readonly distinct: number[];
  readonly codes: Int32Array;
}

/** Ranks numbers; NaN gets -1. */
export function rank(values: Float64Array): Ranking {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if ((value | 0) !== value) return rankBySorting(values);
    if (value < low) low = value;
    if (value > high) high = value;
  }
  const span = high - low + 1;
  const compact = span > 0 && span <= 4 * values.length + 1024;
  return compact ? rankByCounting(values, low, span) : rankBySorting(values);
}

function rankByCounting(
  values: Float64Array,
  low: number,
  span: number,
): Ranking {
  const codes = new Int32Array(values.length);
  const places = new Int32Array(span);
  for (let i = 0; i < codes.length; i++) {
    codes[i] = values[i] - low;
    places[codes[i]] = 1;
  }
  const distinct: number[] = [];
  for (let k = 0; k < span; k++) {
    if (places[k] === 1) places[k] = distinct.push(low + k) - 1;
  }
  for (let i = 0; i < codes.length; i++) codes[i] = places[codes[i]];
  return { distinct, codes };
}

/** The rows of a cluster are usually together, so a run of one value is ranked once. */
function rankBySorting(values: Float64Array): Ranking {
  const heads = new Float64Array(values.length);
  let count = 0;
  for (let i = 0, last = NaN; i < values.length; last = values[i++]) {
    if (values[i] !== last && !Number.isNaN(values[i])) {
      heads[count++] = values[i];
    }
  }
  const sorted = heads.subarray(0, count).sort();
  const distinct: number[] = [];
  for (let k = 0, last = NaN; k < count; last = sorted[k++]) {
    // Adding 0 turns -0 into 0.
    if (sorted[k] !== last) distinct.push(sorted[k] + 0);
  }
  const codes = new Int32Array(values.length);
  for (let i = 0, code = 0; i < codes.length; i++) {
    const value = values[i];
    if (Number.isNaN(value)) codes[i] = -1;
    else if (value === distinct[code]) codes[i] = code;
    else if (code + 1 < distinct.length && value === distinct[code + 1]) {
      codes[i] = ++code;
    } else codes[i] = code = lowerBound(distinct, value);
  }
  return { distinct, codes };
}

/** Replaces each code by its entry in `places`. Missing codes stay missing. */
export function mapCodes(
  codes: Int32Array,
  places: readonly number[],
): Int32Array {
  const mapped = new Int32Array(codes.length);
  for (let i = 0; i < codes.length; i++) {
    mapped[i] = codes[i] < 0 ? -1 : places[codes[i]];
  }
  return mapped;
}

export function numbersAsFactor(values: Float64Array): Factor {
  const { distinct, codes } = rank(values);
  return { levels: distinct.map((value) => `${value}`), codes };
}

interface Level {
  readonly label: string;
  readonly value: number;
}

function byLabel(a: Level, b: Level): number {
  return a.label < b.label ? -1 : Number(a.label > b.label);
}

/** Numbers in order, then words in order. */
function byValue(a: Level, b: Level): number {
  const wordLast = Number(isNaN(a.value)) - Number(isNaN(b.value));
  return wordLast || a.value - b.value || byLabel(a, b);
}

export function columnAsFactor(column: Column): Factor {
  const { kind, numbersAre, values, labels, tags } = column;
  if (kind === "logical") {
    const { distinct, codes } = rank(values);
    return { levels: distinct.map((one) => (one ? "TRUE" : "FALSE")), codes };
  }
  if (tags === undefined) return numbersAsFactor(values);

  const found: Level[] = [];
  const placeOfTag = new Int32Array(labels.length + 1).fill(-1);
  const placeOfLabel = new Map<string, number>();
  const placeOf = (label: string, value: number): number => {
    const place = placeOfLabel.get(label) ?? found.push({ label, value }) - 1;
    placeOfLabel.set(label, place);
    return place;
  };
  const codes = new Int32Array(values.length).fill(-1);
  for (let i = 0; i < codes.length; i++) {
    const tag = tags[i];
    if (tag > 0) {
      if (placeOfTag[tag] < 0) {
        placeOfTag[tag] = placeOf(labels[tag - 1], values[i]);
      }
      codes[i] = placeOfTag[tag];
    } else if (!Number.isNaN(values[i])) {
      codes[i] = placeOf(`${values[i]}`, values[i]);
    }
  }
  found.sort(kind === "text" && !numbersAre ? byLabel : byValue);
  const places = new Array<number>(found.length);
  found.forEach(({ label, value }, k) => (places[placeOf(label, value)] = k));
  return {
    levels: found.map(({ label }) => label),
    codes: mapCodes(codes, places),
  };
}
