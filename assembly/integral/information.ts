import { ExpectedCurvature } from "../densities/expected-curvature";
import { Glm } from "../densities/glm";
import { NodeMatrix } from "../math/block";
import { both, mul, mulAdd, total } from "../math/lanes";
import { Vector } from "../math/vector";
import { Effects, pairCount } from "./effects";
import { Quadrature } from "./quadrature";

/** A GLM's Hessian by Louis's formula: Σᵢ wᵢ (E[∂²ℓ | yᵢ] + Var[∂ℓ | yᵢ]). */
@final
export class Information {
  readonly expected: ExpectedCurvature;
  private readonly size: i32;
  private readonly entryScores: NodeMatrix;

  constructor(
    private readonly glm: Glm,
    private readonly effects: Effects,
    private readonly quadrature: Quadrature,
  ) {
    const basis = NodeMatrix.zeros(pairCount(effects.dimension));
    this.expected = new ExpectedCurvature(glm.design, effects, basis);
    this.size = glm.parameterCount + effects.entryCount;
    this.entryScores = NodeMatrix.zeros(effects.entryCount);
  }

  begin(hessian: Vector): void {
    hessian.fill(0, this.size * this.size);
    this.expected.clear();
    this.glm.expected = this.expected;
  }

  /**
   * Weights each product uᵢuⱼ by the posterior. Call it before the density
   * differentiates a block.
   */
  weightBlock(weight: f64, count: i32): void {
    const u = this.quadrature.u;
    const basis = this.expected.basis;
    const dimension = this.effects.dimension;
    const linear = pairCount(dimension - 1);
    const constant = basis[linear + dimension];
    constant.setScaled(weight, this.quadrature.posterior, count);
    for (let i = 0, pair = 0; i < dimension; i++) {
      basis[linear + i].setProduct(constant, u[i], count);
      for (let j = 0; j <= i; j++) {
        basis[pair++].setProduct(basis[linear + i], u[j], count);
      }
    }
  }

  /** Adds w E[∂ℓ ∂ℓ'] over a block that the density has differentiated. */
  addBlock(hessian: Vector, count: i32): void {
    const effects = this.effects;
    const firstEffect = this.glm.parameterCount;
    for (let entry = 0; entry < effects.entryCount; entry++) {
      this.entryScores[entry].setProduct(
        this.glm.scores[firstEffect + effects.entryRows[entry]],
        this.quadrature.u[effects.entryColumns[entry]],
        count,
      );
    }
    for (let i = 0; i < this.size; i += 2) {
      for (let j = 0; j <= i; j += 2) this.addTile(hessian, i, j, count);
    }
  }

  /** Subtracts w E[∂ℓ] E[∂ℓ]'. */
  subtractMeanProduct(hessian: Vector, weight: f64, mean: Vector): void {
    for (let i = 0; i < this.size; i++) {
      hessian.from(i * this.size).addScaled(-weight * mean[i], mean, i + 1);
    }
  }

  finish(hessian: Vector): void {
    const size = this.size;
    this.glm.expected = null;
    this.expected.addTo(hessian, size);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < i; j++) hessian[j * size + i] = hessian[i * size + j];
    }
  }

  /**
   * Adds the 2 × 2 tile of entries that starts at (i, j). Computing four
   * entries together saves loads from memory.
   */
  @inline private addTile(hessian: Vector, i: i32, j: i32, count: i32): void {
    const size = this.size;
    const weights = this.expected.basis[pairCount(this.effects.dimension) - 1];
    const top = this.score(i);
    const bottom = this.score(min(i + 1, size - 1));
    const left = this.score(j);
    const right = this.score(min(j + 1, size - 1));
    let topLeft = both(0);
    let topRight = both(0);
    let bottomLeft = both(0);
    let bottomRight = both(0);
    for (let k = 0; k < count; k += 2) {
      const upper = mul(weights.pair(k), top.pair(k));
      const lower = mul(weights.pair(k), bottom.pair(k));
      topLeft = mulAdd(upper, left.pair(k), topLeft);
      topRight = mulAdd(upper, right.pair(k), topRight);
      bottomLeft = mulAdd(lower, left.pair(k), bottomLeft);
      bottomRight = mulAdd(lower, right.pair(k), bottomRight);
    }
    const corner = hessian.from(i * size + j);
    corner[0] += total(topLeft);
    if (j < i) corner[1] += total(topRight);
    if (i + 1 === size) return;
    corner[size] += total(bottomLeft);
    corner[size + 1] += total(bottomRight);
  }

  @inline private score(parameter: i32): Vector {
    const entry = parameter - this.glm.parameterCount;
    return entry < 0 ? this.glm.scores[parameter] : this.entryScores[entry];
  }
}
