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

/**
 * Ranks numbers; NaN gets -1. The rows of a cluster are usually together, so a
 * run of one value is ranked once.
 */
export function rank(values: Float64Array): Ranking {
  const codes = new Int32Array(values.length);
  const heads = new Float64Array(values.length);
  const runs = heads.subarray(0, numberRuns(values, codes, heads));
  const ranked = rankByCounting(runs) ?? rankBySorting(runs);
  return {
    distinct: ranked.distinct,
    codes: mapCodes(codes, ranked.codes, codes),
  };
}

/** Writes each row's run to `codes` and each run's value to `heads`, and returns their number. */
function numberRuns(
  values: Float64Array,
  codes: Int32Array,
  heads: Float64Array,
): number {
  let count = 0;
  for (let i = 0, n = values.length; i < n; i++) {
    const value = values[i];
    if (count > 0 && value === heads[count - 1]) codes[i] = count - 1;
    else if (Number.isNaN(value)) codes[i] = -1;
    else heads[(codes[i] = count++)] = value;
  }
  return count;
}

/** Only whole numbers that lie close together are ranked so. */
function rankByCounting(values: Float64Array): Ranking | undefined {
  const codes = new Int32Array(values);
  let low = codes[0] ?? 0;
  let high = low;
  for (let i = 0, n = codes.length; i < n; i++) {
    if (codes[i] !== values[i]) return undefined;
    low = Math.min(low, codes[i]);
    high = Math.max(high, codes[i]);
  }
  if (high - low > 4 * codes.length + 1024) return undefined;
  const places = new Int32Array(high - low + 1);
  for (let i = 0, n = codes.length; i < n; i++) places[(codes[i] -= low)] = 1;
  const distinct: number[] = [];
  for (let k = 0, n = places.length; k < n; k++) {
    if (places[k] === 1) places[k] = distinct.push(low + k) - 1;
  }
  return { distinct, codes: mapCodes(codes, places, codes) };
}

function rankBySorting(values: Float64Array): Ranking {
  const sorted = values.toSorted();
  const distinct: number[] = [];
  for (let k = 0, n = sorted.length; k < n; k++) {
    // Adding 0 turns -0 into 0.
    if (k === 0 || sorted[k] !== sorted[k - 1]) distinct.push(sorted[k] + 0);
  }
  const codes = new Int32Array(values.length);
  for (let i = 0, next = 0, n = codes.length; i < n; next = codes[i++] + 1) {
    const isNext = next < distinct.length && values[i] === distinct[next];
    codes[i] = isNext ? next : lowerBound(distinct, values[i]);
  }
  return { distinct, codes };
}

/** Replaces each code by its entry in `places`. Missing codes stay missing. `mapped` may be `codes` itself. */
export function mapCodes(
  codes: Int32Array,
  places: ArrayLike<number>,
  mapped: Int32Array = new Int32Array(codes.length),
): Int32Array {
  const table = new Int32Array(places);
  for (let i = 0, n = codes.length; i < n; i++) {
    mapped[i] = codes[i] < 0 ? -1 : table[codes[i]];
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
  for (let i = 0, n = codes.length; i < n; i++) {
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
    codes: mapCodes(codes, places, codes),
  };
}
