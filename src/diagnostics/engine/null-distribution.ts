// Bootstrap p-values, from the measures of data sets simulated under the fitted
// model.
import { lowerBound } from "../../numeric/sorted.js";
import type { Measures } from "./selected-tests.js";

/**
 * A test is identified by its index among the selected tests. Replicates on
 * which a test is undefined are left out of its p-value, which is therefore
 * conditional on the test being defined, as it is on the observed data.
 */
export class NullDistribution {
  private readonly columns = new Map<number, Float64Array>();

  constructor(private readonly replicates: readonly Measures[]) {}

  /** The number of replicates on which a test is defined. */
  count(test: number): number {
    return this.sorted(test).length;
  }

  /** (1 + replicates at least as large) / (1 + replicates); NaN if undefined. */
  pValue(observed: Measures, test: number): number {
    const sorted = this.sorted(test);
    const value = rankingOf(observed, test);
    if (Number.isNaN(value)) return NaN;
    const larger = sorted.length - lowerBound(sorted, value);
    return (1 + larger) / (1 + sorted.length);
  }

  /** A test's defined measures, ascending. */
  private sorted(test: number): Float64Array {
    let column = this.columns.get(test);
    if (!column) {
      column = Float64Array.from(this.replicates, (all) => rankingOf(all, test))
        .filter((value) => !Number.isNaN(value))
        .sort();
      this.columns.set(test, column);
    }
    return column;
  }
}

/**
 * The measure, rounded to eight digits. With very few clusters it can equal its
 * upper bound in many data sets, and rounding error must not break those ties.
 */
export function rankingOf(measures: Measures, test: number): number {
  return Number(measures[test][0].toPrecision(8));
}
