// Cumulative sums of marginal residuals, and their null paths (Pan and Lin 2005).
import { both } from "../math/lanes";
import { Indices, Vector } from "../math/vector";

/** Paths are computed up to this many at a time, side by side. */
const MAX_WIDTH: i32 = 16;

/**
 * A sum over the rows at or below each of a set of points. A point's total is
 * its own step, the total of its parent, and the steps in its list of additions.
 * Without parents, the points lie on a line.
 */
@final
export class Process {
  /** A row for each point, with a column for each path. */
  readonly totals: Vector;
  readonly suprema: Vector = Vector.zeros(MAX_WIDTH);
  readonly steps: Vector;

  constructor(
    public readonly count: i32,
    /** Each row's point. */
    public readonly codes: Indices,
    private readonly parents: Indices,
    private readonly starts: Indices,
    private readonly additions: Indices,
    public readonly next: Process | null,
  ) {
    const steps = Vector.zeros(count * MAX_WIDTH);
    this.steps = steps;
    this.totals = parents ? Vector.zeros(count * MAX_WIDTH) : steps;
  }

  accumulate(width: i32): void {
    const suprema = this.suprema;
    suprema.fill(0, width);
    for (let point = 0; point < this.count; point++) {
      const total = this.totals.from(point * width);
      let parent = point - 1;
      if (this.parents) {
        parent = this.parents[point];
        total.copy(this.steps.from(point * width), width);
        for (let i = this.starts[point]; i < this.starts[point + 1]; i++) {
          add(total, this.steps.from(this.additions[i] * width), width);
        }
      }
      if (parent >= 0) add(total, this.totals.from(parent * width), width);
      for (let k = 0; k < width; k += 2) {
        suprema.setPair(
          k,
          f64x2.pmax(suprema.pair(k), f64x2.abs(total.pair(k))),
        );
      }
    }
  }
}

function add(total: Vector, x: Vector, width: i32): void {
  for (let k = 0; k < width; k += 2) total.addPair(k, x.pair(k));
}

/**
 * With residuals e = y - m and a multiplier Gᵢ for each cluster, a path is
 *
 *   Σᵢ Gᵢ [Σⱼ 1(xᵢⱼ ≤ x) eᵢⱼ - a(x)'H⁻¹sᵢ] / √clusters,  a(x) = Σ 1(xᵢⱼ ≤ x) ∂mᵢⱼ/∂θ.
 *
 * The means and their slopes are given for each distinct row of the design.
 */
@final
export class ResidualPaths {
  private readonly residuals: Vector;
  /** Σ Gᵢ H⁻¹sᵢ, with a row for each slope. */
  private readonly shifts: Vector;
  /** One row's term in each path. */
  private readonly term: Vector = Vector.zeros(MAX_WIDTH);

  constructor(
    private readonly rows: i32,
    private readonly clusters: Indices,
    private readonly clusterCount: i32,
    private readonly distinct: Indices,
    private readonly distinctCount: i32,
    responses: Vector,
    private readonly trials: Vector,
    means: Vector,
    private readonly slopeCount: i32,
    /** A column for each parameter that moves the means. */
    private readonly slopes: Vector,
    /** H⁻¹sᵢ for those parameters, with a row for each cluster. */
    private readonly influences: Vector,
    private readonly processes: Process,
  ) {
    this.residuals = responses;
    this.shifts = Vector.zeros(slopeCount * MAX_WIDTH);
    const scale = 1 / Math.sqrt(clusterCount);
    trials.setScaled(scale, trials, rows);
    for (let row = 0; row < rows; row++) {
      responses[row] =
        scale * responses[row] - trials[row] * means[distinct[row]];
    }
  }

  /** Computes the observed path, twice side by side, and returns Σ e² / clusters. */
  observe(): f64 {
    this.clear(2);
    for (let row = 0; row < this.rows; row++) {
      this.term.setPair(0, both(this.residuals[row]));
      this.addTerm(row, 2);
    }
    this.accumulate(2);
    return this.residuals.dot(this.residuals, this.rows);
  }

  /** `multipliers` has a row of MAX_WIDTH for each cluster. */
  draw(multipliers: Vector): void {
    const slopeCount = this.slopeCount;
    const shifts = this.shifts;
    const term = this.term;
    shifts.fill(0, slopeCount * MAX_WIDTH);
    for (let cluster = 0; cluster < this.clusterCount; cluster++) {
      const own = multipliers.from(cluster * MAX_WIDTH);
      for (let i = 0; i < slopeCount; i++) {
        const influence = this.influences[cluster * slopeCount + i];
        shifts.from(i * MAX_WIDTH).addScaled(influence, own, MAX_WIDTH);
      }
    }
    this.clear(MAX_WIDTH);
    for (let row = 0; row < this.rows; row++) {
      const own = multipliers.from(this.clusters[row] * MAX_WIDTH);
      const slopes = this.slopes.from(this.distinct[row]);
      term.setScaled(this.residuals[row], own, MAX_WIDTH);
      for (let i = 0; i < slopeCount; i++) {
        const slope = this.trials[row] * slopes[i * this.distinctCount];
        term.addScaled(-slope, shifts.from(i * MAX_WIDTH), MAX_WIDTH);
      }
      this.addTerm(row, MAX_WIDTH);
    }
    this.accumulate(MAX_WIDTH);
  }

  private clear(width: i32): void {
    for (let each: Process | null = this.processes; each; each = each.next) {
      each.steps.fill(0, each.count * width);
    }
  }

  @inline private addTerm(row: i32, width: i32): void {
    for (let each: Process | null = this.processes; each; each = each.next) {
      add(each.steps.from(each.codes[row] * width), this.term, width);
    }
  }

  private accumulate(width: i32): void {
    for (let each: Process | null = this.processes; each; each = each.next) {
      each.accumulate(width);
    }
  }
}
