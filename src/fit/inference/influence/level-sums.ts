// The information and the score that one level holds in a linear mixed model. With
// X̃ = X - Z Λ A⁻¹Λ'Z'W X and the rows' scores g, they are
//
//   [Hᵢ sᵢ] = X̃'[W X̃, g] + Bₓ'A₋⁻¹B,   B = Λ'Z'[W X̃, g],
//
// where products are over the level's rows, and A₋ is A without those rows. For
// the level's own effects, and any nested in it, A₋ is the identity. So the sums
// are exact for the outermost of nested factors. Other effects keep only their
// diagonal of A₋, taken after eliminating the effects of the level's factor.
import {
  cholesky,
  identity,
  invertLower,
  pairIndex,
} from "../../../numeric/matrix.js";
import { multiplyRows, range } from "../../../numeric/vector.js";
import type { Linearised, Loading } from "../linearised.js";

export class LevelSums {
  /** The columns [W X̃, g]. */
  private readonly weighted: readonly Float64Array[];
  /** Those, and where there are other factors, W times each of the level's own loadings. */
  private readonly sources: readonly Float64Array[];
  /** For each effect, its row of Λ'Z' times `sources`, and then its diagonal of Λ'Z'W Z Λ. */
  private readonly products: Float64Array;
  private readonly width: number;
  /** The effects that the current level's rows touch. */
  private readonly touched: number[] = [];
  private readonly isTouched: Uint8Array;
  /** The diagonal of A - I, with the effects of this factor eliminated. */
  private readonly precisions: Float64Array;

  /** `levels` holds each level's rows, and `own` the loadings of their factor. */
  constructor(
    private readonly linear: Linearised,
    private readonly residuals: readonly Float64Array[],
    weightedResiduals: readonly Float64Array[],
    private readonly own: readonly Loading[],
    levels: readonly Int32Array[],
  ) {
    const { weights, scores, size, loadings } = linear;
    const alone = own.length === loadings.length;
    if (alone) this.own = [];
    this.weighted = [...weightedResiduals, scores];
    this.sources = [
      ...this.weighted,
      ...this.own.map(({ values }) => multiplyRows(values, weights)),
    ];
    this.width = this.sources.length + 1;
    this.products = new Float64Array(size * this.width);
    this.isTouched = new Uint8Array(size);
    this.precisions = new Float64Array(size);
    for (const rows of alone ? [] : levels) {
      this.eachEffect(
        rows,
        (effect, held) => (this.precisions[effect] += held),
      );
    }
  }

  /** The lower triangle of Hᵢ by rows, followed by sᵢ. */
  sum(rows: Int32Array): Float64Array {
    const { residuals, weighted, products, width } = this;
    const count = residuals.length;
    const sums = new Float64Array(pairIndex(count, count));
    for (let i = 0, at = 0; i <= count; i++) {
      for (let j = 0; j <= i && j < count; j++) {
        sums[at++] = dotOver(rows, weighted[i], residuals[j]);
      }
    }
    this.eachEffect(rows, (effect, held) => {
      const remaining = 1 + Math.max(this.precisions[effect] - held, 0);
      const first = effect * width;
      for (let i = 0, at = 0; i <= count; i++) {
        const factor = products[first + i] / remaining;
        for (let j = 0; j <= i && j < count; j++) {
          sums[at++] += factor * products[first + j];
        }
      }
    });
    return sums;
  }

  /** Visits each effect that the rows touch, with the part of its precision that they hold. */
  private eachEffect(
    rows: Int32Array,
    visit: (effect: number, held: number) => void,
  ): void {
    const { products, width, touched, own } = this;
    this.multiply(rows);
    const firstOwn = this.weighted.length;
    const block = own.map(({ columns }, a) =>
      range(own.length).map(
        (b) =>
          Number(a === b) + products[columns[rows[0]] * width + firstOwn + b],
      ),
    );
    const root = invertLower(cholesky(block) ?? identity(own.length));
    for (const effect of touched) {
      const first = effect * width;
      let held = own.length > 0 ? products[first + width - 1] : 0;
      for (const weights of root) {
        let explained = 0;
        for (let b = 0; b < weights.length; b++) {
          explained += weights[b] * products[first + firstOwn + b];
        }
        held -= explained * explained;
      }
      visit(effect, held);
    }
    for (const effect of touched.splice(0)) {
      products.fill(0, effect * width, (effect + 1) * width);
      this.isTouched[effect] = 0;
    }
  }

  private multiply(rows: Int32Array): void {
    const { products, width, sources, isTouched } = this;
    const { loadings, weights } = this.linear;
    for (const { values, columns } of loadings) {
      for (let i = 0, n = rows.length; i < n; i++) {
        const row = rows[i];
        const effect = columns[row];
        const first = effect * width;
        const z = values[row];
        if (!isTouched[effect]) this.touched.push(effect);
        isTouched[effect] = 1;
        for (let k = 0, n = sources.length; k < n; k++) {
          products[first + k] += z * sources[k][row];
        }
        products[first + width - 1] += z * z * weights[row];
      }
    }
  }
}

function dotOver(rows: Int32Array, a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0, n = rows.length; i < n; i++) total += a[rows[i]] * b[rows[i]];
  return total;
}
