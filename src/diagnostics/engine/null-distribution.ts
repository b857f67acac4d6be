// Bootstrap p-values, from the measures of data sets simulated under the fitted
// model.
import { lowerBound } from "../../numeric/sorted.js";
import { range } from "../../numeric/vector.js";
import type { Measures } from "./selected-tests.js";

/** One test's ranking measure over the replicates. */
interface ReplicateMeasures {
  /** NaN where the test was undefined. */
  readonly values: Float64Array;
  /** The defined values, ascending. */
  readonly sorted: Float64Array;
  /** For each replicate, how many are at least as large, itself included. */
  readonly ranks: Float64Array;
}

/** The replicates, sorted by their smallest p-value over a set of tests. */
interface SmallestPValues {
  readonly order: readonly number[];
  readonly ascending: Float64Array;
  /**
   * A bound that exceeds the change in any test's p-value from one rank to the
   * next.
   */
  readonly margin: number;
}

/**
 * A test is identified by its index among the selected tests. Replicates on
 * which a test is undefined are left out of its p-value, which is therefore
 * conditional on the test being defined, as it is on the observed data.
 */
export class NullDistribution {
  private readonly columns = new Map<number, ReplicateMeasures>();
  private readonly smallestByTests = new Map<string, SmallestPValues>();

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
   * The smallest p-value of some tests, referred to the distribution of the
   * smallest p-value over the replicates. Each test ranks some data set first,
   * so the smallest p-values are tied in the tail. Ties are broken by the
   * second smallest, and so on. The observed data and the replicates are ranked
   * by the same rule, so the result is still a valid Monte Carlo p-value.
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
    const observedPValues = Float64Array.from(
      defined,
      (test, i) => this.pValue(observed, test) / weights[i],
    ).sort();
    const columns = defined.map((test) => this.column(test));
    const rankings = defined.map((test) => rankingOf(observed, test));
    const replicatePValues = new Float64Array(defined.length);
    const { ascending, order, margin } = this.smallestPValues(defined, weights);
    // Including the observed data changes a replicate's rank by at most one, so
    // only replicates within that margin of the observed value are compared in
    // full.
    const first =
      ascending.length - countAtLeast(ascending, observedPValues[0] - margin);
    let asExtreme = first;
    for (let k = first; ascending[k] <= observedPValues[0]; k++) {
      columns.forEach(({ values, sorted, ranks }, i) => {
        const outranked = Number(rankings[i] >= values[order[k]]);
        replicatePValues[i] =
          (ranks[order[k]] + outranked) / (1 + sorted.length) / weights[i];
      });
      if (!precedes(observedPValues, replicatePValues.sort())) asExtreme++;
    }
    return (1 + asExtreme) / (1 + ascending.length);
  }

  private smallestPValues(
    tests: readonly number[],
    weights: readonly number[],
  ): SmallestPValues {
    const key = `${tests} ${weights}`;
    const known = this.smallestByTests.get(key);
    if (known) return known;
    const columns = tests.map((test) => this.column(test));
    const smallest = this.replicates.map((_, replicate) =>
      Math.min(
        ...columns.map(
          ({ ranks, sorted }, i) =>
            ranks[replicate] / (1 + sorted.length) / weights[i] || Infinity,
        ),
      ),
    );
    const order = range(smallest.length)
      .filter((replicate) => smallest[replicate] < Infinity)
      .sort((a, b) => smallest[a] - smallest[b]);
    const fewest = Math.min(...columns.map(({ sorted }) => sorted.length));
    const smallestPValues = {
      order,
      ascending: Float64Array.from(order, (replicate) => smallest[replicate]),
      margin: 1.5 / (1 + fewest),
    };
    this.smallestByTests.set(key, smallestPValues);
    return smallestPValues;
  }

  private column(test: number): ReplicateMeasures {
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

/**
 * The measure, rounded to eight digits. With very few clusters it can equal its
 * upper bound in many data sets, and rounding error must not break those ties.
 */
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
