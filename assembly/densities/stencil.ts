import { BLOCK, roundUpToPair } from "../math/block";
import { Vector } from "../math/vector";
import { Density } from "./density";
import { Design } from "./design";

/**
 * The step of the finite differences. The caller scales b so that the curvature
 * of ℓ changes over distances of about 1. Second differences then have errors
 * of about 1e-8 from truncation and 1e-9 from rounding.
 */
export const STEP: f64 = 4e-4;
/** That of the forward differences in `expandRoughly`, which have about five digits. */
const FORWARD_STEP: f64 = 1e-5;

/**
 * A density that has exact first derivatives only. The higher derivatives that
 * an adaptive rule needs are central differences of those. The points of the
 * stencil, b, b ± h eᵢ and b ± h (eᵢ + eⱼ), are evaluated together as one block
 * of nodes.
 */
export abstract class StencilDensity extends Density {
  /** A cluster whose curvature changes faster takes a shorter step. */
  protected step: f64 = STEP;
  private readonly point: Vector;
  /** ℓ at the point last expanded, or NaN if that is yet to be computed. */
  private value: f64 = NaN;
  /**
   * `differentiate` may store ℓ at each node here, if it computes it anyway.
   */
  protected readonly logs: Vector = Vector.zeros(BLOCK);
  /** The weight of each node of the stencil in a difference formula. */
  private readonly formula: Vector = Vector.zeros(BLOCK);

  constructor(design: Design) {
    super(design);
    this.point = Vector.zeros(design.effectCount);
    this.hasRoughExpansion = true;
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
    this.differentiate(this.placeStencil());
    this.value = this.logs[0];
    for (let i = 0; i < dimension; i++) {
      const slope = this.scores[this.parameterCount + i];
      this.gradient[i] = slope[0];
      for (let j = 0; j <= i; j++) {
        const other = this.scores[this.parameterCount + j];
        const change =
          centralDifference(slope, j) + centralDifference(other, i);
        this.curvature[i * dimension + j] = change / (4 * this.step);
        this.curvature[j * dimension + i] = change / (4 * this.step);
      }
    }
  }

  /** This needs only the nodes b and b + h eᵢ, and no scores in θ. */
  expandRoughly(b: Vector): void {
    const dimension = this.dimension;
    const count = roundUpToPair(1 + dimension);
    this.point.copy(b, dimension);
    for (let i = 0; i < dimension; i++) {
      this.nodes[i].fill(b[i], count);
      this.nodes[i][1 + i] += FORWARD_STEP;
    }
    this.logs[0] = NaN;
    this.differentiateEffects(count);
    this.value = this.logs[0];
    for (let i = 0; i < dimension; i++) {
      const slope = this.scores[this.parameterCount + i];
      this.gradient[i] = slope[0];
      for (let j = 0; j <= i; j++) {
        const entry = (slope[1 + j] - slope[0]) / FORWARD_STEP;
        this.curvature[i * dimension + j] = entry;
        this.curvature[j * dimension + i] = entry;
      }
    }
  }

  addCurvatureGradient(matrix: Vector, out: Vector): void {
    const dimension = this.dimension;
    this.formula.fill(0, 1 + dimension * (dimension + 1));
    let direction = dimension;
    for (let i = 0; i < dimension; i++) {
      this.addSecondDifference(i, matrix[i * dimension + i]);
      for (let j = 0; j < i; j++) {
        // 2 ∂ᵢ∂ⱼ = (∂ᵢ + ∂ⱼ)² - ∂ᵢ² - ∂ⱼ²
        const weight = matrix[i * dimension + j];
        this.addSecondDifference(direction++, weight);
        this.addSecondDifference(i, -weight);
        this.addSecondDifference(j, -weight);
      }
    }
    this.applyFormula(1 + 2 * direction, out);
  }

  addSlopeGradient(c: f64, v: Vector, out: Vector): void {
    this.formula[0] = c;
    for (let i = 0; i < this.dimension; i++) {
      this.formula[2 * i + 1] = v[i] / (2 * this.step);
      this.formula[2 * i + 2] = -v[i] / (2 * this.step);
    }
    this.applyFormula(1 + 2 * this.dimension, out);
  }

  /** Like `differentiate`, but an override may leave out the scores in θ. */
  protected differentiateEffects(count: i32): void {
    this.differentiate(count);
  }

  /**
   * Places the nodes and returns their number. Node 0 is the centre, and
   * direction l has the nodes 2l + 1 and 2l + 2.
   */
  private placeStencil(): i32 {
    const dimension = this.dimension;
    const directions = (dimension * (dimension + 1)) / 2;
    const count = roundUpToPair(1 + 2 * directions);
    for (let i = 0; i < dimension; i++) {
      this.nodes[i].fill(this.point[i], count);
      this.displace(i, i);
    }
    for (let i = 1, direction = dimension; i < dimension; i++) {
      for (let j = 0; j < i; j++, direction++) {
        this.displace(direction, i);
        this.displace(direction, j);
      }
    }
    return count;
  }

  private displace(direction: i32, axis: i32): void {
    const b = this.nodes[axis];
    b[2 * direction + 1] += this.step;
    b[2 * direction + 2] -= this.step;
  }

  private addSecondDifference(direction: i32, weight: f64): void {
    const scaled = weight / (this.step * this.step);
    this.formula[0] -= 2 * scaled;
    this.formula[2 * direction + 1] += scaled;
    this.formula[2 * direction + 2] += scaled;
  }

  private applyFormula(count: i32, out: Vector): void {
    for (let i = 0; i < this.parameterCount + this.dimension; i++) {
      out[i] += this.scores[i].dot(this.formula, count);
    }
  }
}

function centralDifference(values: Vector, direction: i32): f64 {
  return values[2 * direction + 1] - values[2 * direction + 2];
}
