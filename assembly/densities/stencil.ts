import { BLOCK, roundUpToPair } from "../math/block";
import { Vector } from "../math/vector";
import { Density } from "./density";
import { Design, Sample } from "./design";

/**
 * The caller scales b so that ℓ bends over about one unit. Second differences
 * then lose some 1e-8 to truncation and 1e-9 to rounding.
 */
const STEP: f64 = 4e-4;

/**
 * A density that supplies exact first derivatives only. The higher ones that
 * an adaptive rule needs are central differences of them, on a stencil of
 * nodes that fills the lanes: b, b ± h eᵢ, and b ± h (eᵢ + eⱼ).
 */
export abstract class StencilDensity extends Density {
  private readonly point: Vector;
  /** ℓ at the point last expanded, or NaN if that is yet to be computed. */
  private value: f64 = NaN;
  /** Whether that expansion has every score on the whole stencil. */
  private complete: bool = false;
  /** Of this cluster so far, and of the last one in all. */
  private expansions: i32 = 0;
  private usualExpansions: i32 = i32.MAX_VALUE;
  /** `differentiate` may leave ℓ at each node here, where that costs nothing. */
  protected readonly logs: Vector = Vector.zeros(BLOCK);
  /** The weight of each node of the stencil in a difference formula. */
  private readonly formula: Vector = Vector.zeros(BLOCK);

  constructor(design: Design, ownCount: i32) {
    super(design, ownCount);
    this.point = Vector.zeros(design.effectCount);
  }

  select(sample: Sample, unit: i32): void {
    super.select(sample, unit);
    this.expansions = 0;
  }

  valueAt(b: Vector): f64 {
    for (let i = 0; i < this.dimension; i++) this.nodes[i].fill(b[i], 2);
    this.evaluate(2, this.logs);
    return this.logs[0];
  }

  expandedValue(): f64 {
    return isNaN(this.value) ? this.valueAt(this.point) : this.value;
  }

  expand(b: Vector): void {
    const dimension = this.dimension;
    this.point.copy(b, dimension);
    this.logs[0] = NaN;
    // Only the last expansion must be complete. A wrong guess just costs time.
    this.complete = ++this.expansions >= this.usualExpansions;
    if (this.complete) this.differentiate(this.placeStencil(true));
    else this.differentiateEffects(this.placeStencil(false));
    this.value = this.logs[0];
    for (let i = 0; i < dimension; i++) {
      const slope = this.scores[this.parameterCount + i];
      this.gradient[i] = slope[0];
      for (let j = 0; j <= i; j++) {
        const other = this.scores[this.parameterCount + j];
        const change = across(slope, j) + across(other, i);
        this.curvature[i * dimension + j] = change / (4 * STEP);
        this.curvature[j * dimension + i] = change / (4 * STEP);
      }
    }
  }

  addCurvatureGradient(matrix: Vector, out: Vector): void {
    const dimension = this.dimension;
    this.usualExpansions = this.expansions;
    if (!this.complete) this.differentiate(this.placeStencil(true));
    this.formula.fill(0, 1 + dimension * (dimension + 1));
    let line = dimension;
    for (let i = 0; i < dimension; i++) {
      this.addSecondDifference(i, matrix[i * dimension + i]);
      for (let j = 0; j < i; j++) {
        // 2 ∂ᵢ∂ⱼ = (∂ᵢ + ∂ⱼ)² - ∂ᵢ² - ∂ⱼ²
        const weight = matrix[i * dimension + j];
        this.addSecondDifference(line++, weight);
        this.addSecondDifference(i, -weight);
        this.addSecondDifference(j, -weight);
      }
    }
    this.applyFormula(1 + 2 * line, out);
  }

  addSlopeGradient(c: f64, v: Vector, out: Vector): void {
    this.formula[0] = c;
    for (let i = 0; i < this.dimension; i++) {
      this.formula[2 * i + 1] = v[i] / (2 * STEP);
      this.formula[2 * i + 2] = -v[i] / (2 * STEP);
    }
    this.applyFormula(1 + 2 * this.dimension, out);
  }

  /** May leave out the scores in θ. */
  protected differentiateEffects(count: i32): void {
    this.differentiate(count);
  }

  /** Node 0 is the centre; line l has nodes 2l + 1 and 2l + 2. */
  private placeStencil(withDiagonals: bool): i32 {
    const dimension = this.dimension;
    const lines = withDiagonals ? (dimension * (dimension + 1)) / 2 : dimension;
    const count = roundUpToPair(1 + 2 * lines);
    for (let i = 0; i < dimension; i++) {
      this.nodes[i].fill(this.point[i], count);
      this.displace(i, i);
    }
    for (let i = 1, line = dimension; line < lines; i++) {
      for (let j = 0; j < i; j++, line++) {
        this.displace(line, i);
        this.displace(line, j);
      }
    }
    return count;
  }

  private displace(line: i32, axis: i32): void {
    const b = this.nodes[axis];
    b[2 * line + 1] += STEP;
    b[2 * line + 2] -= STEP;
  }

  private addSecondDifference(line: i32, weight: f64): void {
    const scaled = weight / (STEP * STEP);
    this.formula[0] -= 2 * scaled;
    this.formula[2 * line + 1] += scaled;
    this.formula[2 * line + 2] += scaled;
  }

  private applyFormula(count: i32, out: Vector): void {
    for (let i = 0; i < this.parameterCount + this.dimension; i++) {
      out[i] += this.scores[i].dot(this.formula, count);
    }
  }
}

function across(strip: Vector, line: i32): f64 {
  return strip[2 * line + 1] - strip[2 * line + 2];
}
