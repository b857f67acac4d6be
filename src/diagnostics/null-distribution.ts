// P-values from the measures of data sets on which the model is true.
import { range } from "../numeric/vector.js";
import type { Measures } from "./battery.js";

/** One test's ranking measure over the replicates. */
interface Column {
  /** NaN where the test was undefined. */
  readonly values: Float64Array;
  /** The defined values, ascending. */
  readonly sorted: Float64Array;
  /** For each replicate, how many are at least as large, itself included. */
  readonly ranks: Float64Array;
}

/**
 * Tests are named by their place in the battery. Replicates on which a test is
 * undefined are left out of its p-value, since on the observed data it is defined.
 */
export class NullDistribution {
  private readonly columns = new Map<number, Column>();

  constructor(private readonly replicates: readonly Measures[]) {}

  /** The number of replicates on which a test is defined. */
  count(test: number): number {
    return this.column(test).sorted.length;
  }

  /** (1 + replicates at least as large) / (1 + replicates); NaN if undefined. */
  pValue(observed: Measures, test: number): number {
    const { sorted } = this.column(test);
    const larger = countAtLeast(sorted, observed[test][0]);
    return (1 + larger) / (1 + sorted.length);
  }

  /**
   * The smallest p-value of some tests, calibrated against the smallest of each
   * replicate. Every test puts some data set first, so the smallest p-values
   * tie just where it matters; the second smallest then decide, and so on. All
   * data sets are ranked alike, so the result is still a Monte Carlo p-value.
   */
  combinedP(observed: Measures, tests: readonly number[]): number {
    const defined = tests.filter((test) => !Number.isNaN(observed[test][0]));
    if (defined.length === 0) return NaN;
    const own = Float64Array.from(defined, (test) =>
      this.pValue(observed, test),
    ).sort();
    const columns = defined.map((test) => this.column(test));
    const other = new Float64Array(defined.length);
    let compared = 0;
    let asExtreme = 0;
    for (const replicate of range(this.replicates.length)) {
      let smallest = Infinity;
      columns.forEach(({ values, sorted, ranks }, i) => {
        const passed = Number(observed[defined[i]][0] >= values[replicate]);
        other[i] = (ranks[replicate] + passed) / (1 + sorted.length);
        if (other[i] < smallest) smallest = other[i];
      });
      if (smallest === Infinity) continue;
      compared++;
      if (smallest <= own[0] && !precedes(own, other.sort())) asExtreme++;
    }
    return (1 + asExtreme) / (1 + compared);
  }

  private column(test: number): Column {
    let column = this.columns.get(test);
    if (!column) {
      const values = Float64Array.from(this.replicates, (all) => all[test][0]);
      const sorted = values.filter((value) => !Number.isNaN(value)).sort();
      const ranks = values.map((value) => countAtLeast(sorted, value));
      this.columns.set(test, (column = { values, sorted, ranks }));
    }
    return column;
  }
}

function countAtLeast(sorted: Float64Array, value: number): number {
  if (Number.isNaN(value)) return NaN;
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted.length - low;
}

/** Lexicographic order. A comparison that reaches an undefined test is a tie. */
function precedes(a: Float64Array, b: Float64Array): boolean {
  const first = a.findIndex((value, i) => value !== b[i]);
  return first >= 0 && a[first] < b[first];
}
