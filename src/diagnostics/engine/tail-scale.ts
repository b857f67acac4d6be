// Puts any statistic on one scale, so that statistics can be combined.
//
// The functions here take a statistic's value in each of many data sets. The first
// `reference` of those describe its null distribution. In a diagnosis they are all
// of them, the observed one included: a rule that treats the data sets alike gives
// a valid Monte Carlo p-value, however rough it is.
import { lowerBound } from "../../numeric/sorted.js";

/** The share of the largest values to which an exponential tail is fitted. */
const TAIL_SHARE = 0.15;
/** This share of the largest values, and at least three, are too few to rank. */
const UNRANKED_SHARE = 0.01;
/** The evidence of an infinite statistic. */
const MAX_EVIDENCE = 1e6;

function sortedReference(
  values: Float64Array,
  reference: number,
): Float64Array {
  return values
    .subarray(0, reference)
    .filter((value) => !Number.isNaN(value))
    .sort();
}

/** Each data set's Monte Carlo p-value; a large value is extreme. */
export function rankedPValues(
  values: Float64Array,
  reference: number,
): Float64Array {
  const sorted = sortedReference(values, reference);
  return values.map((value, index) => {
    const itself = Number(index >= reference);
    const atLeast = sorted.length - lowerBound(sorted, value);
    return (atLeast + itself) / (sorted.length + itself);
  });
}

/**
 * Each data set's evidence, -log p, which is 0 where the statistic is NaN. Ranks
 * alone would not do, since each of many statistics ranks some data set first. So
 * the largest few values are placed on an exponential tail, whose scale is
 * estimated unless it is given.
 */
export function evidenceOf(
  values: Float64Array,
  reference: number,
  givenScale?: number,
): Float64Array {
  const sorted = sortedReference(values, reference);
  const { length } = sorted;
  const ranked = (value: number): number =>
    Math.log(length / Math.max(length - lowerBound(sorted, value), 1));
  const unranked = Math.max(3, Math.round(UNRANKED_SHARE * length));
  const start = sorted[Math.max(length - unranked, 0)];
  const atStart = ranked(start);
  const scale = givenScale ?? tailScale(sorted);
  return values.map((value) => {
    if (Number.isNaN(value) || length === 0) return 0;
    if (value <= start || !(scale > 0 && scale < Infinity)) {
      return ranked(value);
    }
    return Math.min(atStart + (value - start) / scale, MAX_EVIDENCE);
  });
}

/** The mean excess in the tail. The two largest values count as the third, so that neither can bend it. */
function tailScale(sorted: Float64Array): number {
  const { length } = sorted;
  const count = Math.min(
    Math.max(Math.ceil(TAIL_SHARE * length), 6),
    length - 1,
  );
  const threshold = sorted[length - count - 1];
  let total = 0;
  for (let i = length - count; i < length; i++) {
    total += sorted[Math.min(i, length - 3)] - threshold;
  }
  return total / (count - 2);
}

/** The evidence of one statistic in each data set, with its share of the level. */
export interface WeightedEvidence {
  readonly evidence: Float64Array;
  readonly weight?: number;
}

/** Each data set's largest evidence after weighting: the weighted Bonferroni statistic. */
export function strongest(all: readonly WeightedEvidence[]): Float64Array {
  const largest = new Float64Array(all[0].evidence.length).fill(-Infinity);
  for (const { evidence, weight = 1 } of all) {
    const shift = Math.log(weight);
    for (let i = 0, n = largest.length; i < n; i++) {
      largest[i] = Math.max(largest[i], evidence[i] + shift);
    }
  }
  return largest;
}

/** The evidence of the strongest of several statistics, which allows for their number. */
export function pooledEvidence(
  all: readonly Float64Array[],
  reference: number,
): Float64Array {
  const largest = strongest(all.map((evidence) => ({ evidence })));
  return all.length === 1 ? largest : evidenceOf(largest, reference, 1);
}
