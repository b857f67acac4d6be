import { BLOCK, roundUpToPair } from "../math/block";
import { Lanes } from "../math/elementary";
import { add, both, div, mul, mulAdd, onePlus, total } from "../math/lanes";
import { Indices, Vector } from "../math/vector";

/** Odds are capped here, so that no ratio of them is ∞/∞. */
const LARGEST_ODDS: f64 = 1e300;

/**
 * The odds of a cluster's rows on a product grid. With η = c + a z₁ + b z₂, they
 * factorise as exp(c + a z₁) exp(b z₂), so a node costs a product in place of an
 * exponential. A line is the nodes that share z₂; a value on the grid is stored
 * line by line, each of even length.
 */
@final
export class OddsGrid {
  /** The nodes of one axis. If their number is odd, the last is repeated. */
  readonly axis: Vector = Vector.zeros(BLOCK);
  points: i32 = 0;
  lineLength: i32 = 0;
  /** Each line's nodes of non-negligible weight: the first, and one past the last. */
  readonly firsts: Indices = Indices.zeros(BLOCK);
  readonly ends: Indices = Indices.zeros(BLOCK);
  /** For each row, its factor at each z₁, and then at each z₂. */
  private readonly factors: Vector;

  constructor(mostRows: i32) {
    this.factors = Vector.zeros(2 * BLOCK * mostRows);
  }

  setAxis(nodes: Vector, points: i32): void {
    this.points = points;
    this.lineLength = roundUpToPair(points);
    this.axis.copy(nodes, points);
    if (points & 1) this.axis[points] = nodes[points - 1];
  }

  setRow(row: i32, c: f64, a: f64, b: f64): void {
    const along = this.along(row);
    const across = this.across(row);
    for (let k = 0; k < this.lineLength; k += 2) {
      const z = this.axis.pair(k);
      along.setPair(k, Lanes.exp(mulAdd(both(a), z, both(c))));
      across.setPair(k, Lanes.exp(mul(both(b), z)));
    }
  }

  /** Sets a line to Π (1 + odds) over the first `rows` rows. It may be infinite. */
  setProducts(rows: i32, line: i32, out: Vector): void {
    const length = this.lineLength;
    out.fill(1, length);
    for (let row = 0; row < rows; row += 2) {
      const next = min(row + 1, rows - 1);
      const first = this.along(row);
      const second = this.along(next);
      const firstScale = both(this.across(row)[line]);
      const secondScale = both(next > row ? this.across(next)[line] : 0);
      for (let k = 0; k < length; k += 2) {
        const two = mul(
          onePlus(mul(first.pair(k), firstScale)),
          onePlus(mul(second.pair(k), secondScale)),
        );
        out.setPair(k, mul(out.pair(k), two));
      }
    }
  }

  /** Sets a line to the odds of any event among some rows, Π (1 + odds) - 1. */
  setOddsOfAny(start: i32, end: i32, line: i32, out: Vector): void {
    const length = this.lineLength;
    out.fill(1 / LARGEST_ODDS, length);
    for (let row = start; row < end; row++) {
      const along = this.along(row);
      const scale = both(this.across(row)[line]);
      for (let k = 0; k < length; k += 2) {
        const before = out.pair(k);
        const odds = mulAdd(mul(along.pair(k), scale), onePlus(before), before);
        out.setPair(k, f64x2.pmin(odds, both(LARGEST_ODDS)));
      }
    }
  }

  /** With p = odds/(1 + odds) in one row, writes the weighted sums of p z₁, p z₂ and p. */
  sumChances(row: i32, weights: Vector, out: Vector): void {
    const along = this.along(row);
    const axis = this.axis;
    let byFirst = both(0);
    let bySecond = both(0);
    let plain = both(0);
    for (let line = 0; line < this.points; line++) {
      const scale = both(this.across(row)[line]);
      const weight = weights.from(line * this.lineLength);
      let sum = both(0);
      for (let k = this.firsts[line], end = this.ends[line]; k < end; k += 2) {
        const odds = f64x2.pmin(mul(along.pair(k), scale), both(LARGEST_ODDS));
        const term = mul(weight.pair(k), div(odds, onePlus(odds)));
        sum = add(sum, term);
        byFirst = mulAdd(term, axis.pair(k), byFirst);
      }
      plain = add(plain, sum);
      bySecond = mulAdd(sum, both(axis[line]), bySecond);
    }
    out[0] = total(byFirst);
    out[1] = total(bySecond);
    out[2] = total(plain);
  }

  /** Keeps in each line the nodes from the first to the last above a threshold. */
  keepAbove(threshold: f64, weights: Vector): void {
    for (let line = 0; line < this.points; line++) {
      const weight = weights.from(line * this.lineLength);
      let first = 0;
      let end = this.lineLength;
      while (first < end && !exceeds(weight.pair(first), threshold)) first += 2;
      while (end > first && !exceeds(weight.pair(end - 2), threshold)) end -= 2;
      this.firsts[line] = first;
      this.ends[line] = end;
    }
  }

  /** Writes the weighted sums of the products of (z₁, z₂, 1), as a 3 × 3 matrix. */
  sumNodeProducts(weights: Vector, out: Vector): void {
    out.fill(0, 9);
    for (let line = 0; line < this.points; line++) {
      const first = this.firsts[line];
      const count = this.ends[line] - first;
      const weight = weights.from(line * this.lineLength + first);
      const nodes = this.axis.from(first);
      const z = this.axis[line];
      const sum = weight.sum(count);
      const moment = weight.dot(nodes, count);
      out[0] += nodes.weightedDot(nodes, weight, count);
      out[1] += z * moment;
      out[2] += moment;
      out[4] += z * z * sum;
      out[5] += z * sum;
      out[8] += sum;
    }
    out[3] = out[1];
    out[6] = out[2];
    out[7] = out[5];
  }

  @inline private along(row: i32): Vector {
    return this.factors.from(2 * row * this.lineLength);
  }

  @inline private across(row: i32): Vector {
    return this.along(row).from(this.lineLength);
  }
}

function exceeds(pair: v128, threshold: f64): bool {
  return v128.any_true(f64x2.gt(pair, both(threshold)));
}
