// P-values from the measures of data sets on which the model is true.
import { lowerBound } from "../../numeric/sorted.js";
import { range } from "../../numeric/vector.js";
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

/** The replicates by their smallest p-value over some tests, ascending. */
interface Standing {
  readonly order: readonly number[];
  readonly bests: Float64Array;
  /** More than one rank is worth in any of the tests. */
  readonly slack: number;
}

/**
 * Tests are named by their place in the battery. Replicates on which a test is
 * undefined are left out of its p-value, since on the observed data it is defined.
 */
export class NullDistribution {
  private readonly columns = new Map<number, Column>();
  private readonly standings = new Map<string, Standing>();

  constructor(private readonly replicates: readonly Measures[]) {}

  /** The number of replicates on which a test is defined. */
  count(test: number): number {
    return this.column(test).sorted.length;
  }

  /** (1 + replicates at least as large) / (1 + replicates); NaN if undefined. */
  pValue(observed: Measures, test: number): number {
    const { sorted } = this.column(test);
    const larger = countAtLeast(sorted, rankingOf(observed, test));
    return (1 + larger) / (1 + sorted.length);
  }

  /**
   * The smallest p-value of some tests, calibrated against the smallest of each
   * replicate. Every test puts some data set first, so the smallest p-values
   * tie just where it matters; the second smallest then decide, and so on. All
   * data sets are ranked alike, so the result is still a Monte Carlo p-value.
   *
   * Each p-value is first divided by its test's weight, which is 1 or more.
   */
  combinedP(
    observed: Measures,
    tests: readonly number[],
    weightOf: (test: number) => number = () => 1,
  ): number {
    const defined = tests.filter((test) => !Number.isNaN(observed[test][0]));
    if (defined.length === 0) return NaN;
    const weights = defined.map(weightOf);
    const own = Float64Array.from(
      defined,
      (test, i) => this.pValue(observed, test) / weights[i],
    ).sort();
    const columns = defined.map((test) => this.column(test));
    const rankings = defined.map((test) => rankingOf(observed, test));
    const other = new Float64Array(defined.length);
    const { bests, order, slack } = this.standing(defined, weights);
    // The observed data move a replicate down one rank at most, so only those
    // within that of them need a closer look.
    const first = bests.length - countAtLeast(bests, own[0] - slack);
    let asExtreme = first;
    for (let k = first; bests[k] <= own[0]; k++) {
      columns.forEach(({ values, sorted, ranks }, i) => {
        const passed = Number(rankings[i] >= values[order[k]]);
        other[i] =
          (ranks[order[k]] + passed) / (1 + sorted.length) / weights[i];
      });
      if (!precedes(own, other.sort())) asExtreme++;
    }
    return (1 + asExtreme) / (1 + bests.length);
  }

  private standing(
    tests: readonly number[],
    weights: readonly number[],
  ): Standing {
    const key = `${tests} ${weights}`;
    const known = this.standings.get(key);
    if (known) return known;
    const columns = tests.map((test) => this.column(test));
    const best = this.replicates.map((_, replicate) =>
      Math.min(
        ...columns.map(
          ({ ranks, sorted }, i) =>
            ranks[replicate] / (1 + sorted.length) / weights[i] || Infinity,
        ),
      ),
    );
    const order = range(best.length)
      .filter((replicate) => best[replicate] < Infinity)
      .sort((a, b) => best[a] - best[b]);
    const fewest = Math.min(...columns.map(({ sorted }) => sorted.length));
    const standing = {
      order,
      bests: Float64Array.from(order, (replicate) => best[replicate]),
      slack: 1.5 / (1 + fewest),
    };
    this.standings.set(key, standing);
    return standing;
  }

  private column(test: number): Column {
    let column = this.columns.get(test);
    if (!column) {
      const values = Float64Array.from(this.replicates, (all) =>
        rankingOf(all, test),
      );
      const sorted = values.filter((value) => !Number.isNaN(value)).sort();
      const ranks = values.map((value) => countAtLeast(sorted, value));
      this.columns.set(test, (column = { values, sorted, ranks }));
    }
    return column;
  }
}

/** With very few clusters a measure can sit at its bound: rounding must not rank it. */
function rankingOf(measures: Measures, test: number): number {
  return Number(measures[test][0].toPrecision(8));
}

function countAtLeast(sorted: Float64Array, value: number): number {
  return Number.isNaN(value) ? NaN : sorted.length - lowerBound(sorted, value);
}

/** Lexicographic order. A comparison that reaches an undefined test is a tie. */
function precedes(a: Float64Array, b: Float64Array): boolean {
  const first = a.findIndex((value, i) => value !== b[i]);
  return first >= 0 && a[first] < b[first];
}
