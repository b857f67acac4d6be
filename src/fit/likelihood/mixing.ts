/**
 * Accumulates, one component at a time, each unit's log-likelihood under a
 * mixture and the posterior means of some values over the components. A unit is
 * one response vector of the sample.
 */
export class Mixing {
  readonly logs: Float64Array;
  /** One row of `width` posterior means per unit. */
  readonly means: Float64Array;

  constructor(
    units: number,
    private readonly width = 0,
  ) {
    this.logs = new Float64Array(units).fill(-Infinity);
    this.means = new Float64Array(units * width);
  }

  /**
   * Adds a component. `fill` must write the component's values for a unit into
   * `row`.
   */
  add(
    logWeight: number,
    logs: Float64Array,
    fill?: (unit: number, row: Float64Array) => void,
  ): void {
    const { means, width } = this;
    const row = new Float64Array(width);
    for (let unit = 0, n = logs.length; unit < n; unit++) {
      const log = logs[unit] + logWeight;
      if (log === -Infinity) continue;
      const before = this.logs[unit];
      const ratio = Math.exp(-Math.abs(log - before));
      const posteriorWeight = (log > before ? 1 : ratio) / (1 + ratio);
      this.logs[unit] = Math.max(log, before) + Math.log1p(ratio);
      if (!fill || posteriorWeight === 0) continue;
      fill(unit, row);
      for (let i = 0, at = unit * width; i < width; i++, at++) {
        means[at] += posteriorWeight * (row[i] - means[at]);
      }
    }
  }
}
