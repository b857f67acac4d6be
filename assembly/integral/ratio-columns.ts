import { Vector } from "../math/vector";

/**
 * Ratios of densities, with a value for each unit in each column. A column is the
 * average over `width` consecutive nodes, with the given shares.
 */
@final
export class RatioColumns {
  constructor(
    private readonly values: Vector,
    private readonly units: i32,
    private readonly shares: Vector,
    private readonly width: i32,
  ) {}

  /** Adds one unit's ratios at `count` nodes from `first` on. */
  add(unit: i32, first: i32, ratios: Vector, count: i32): void {
    let at = (first / this.width) * this.units + unit;
    let place = first % this.width;
    for (let k = 0; k < count; k++) {
      this.values[at] += this.shares[place] * ratios[k];
      if (++place < this.width) continue;
      place = 0;
      at += this.units;
    }
  }
}
