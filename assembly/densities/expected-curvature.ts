import { Family } from "../families/family";
import { Effects, pairCount, pairIndex } from "../integral/effects";
import { NodeMatrix } from "../math/block";
import { Vector } from "../math/vector";
import { Design } from "./design";

/**
 * Σᵢ wᵢ E[∂²ℓ | yᵢ] for a GLM: one of the two terms of Louis's formula.
 *
 * η is linear in β and in the entries of Λ, with derivatives x and z u. So a
 * pass only has to collect the posterior means of ℓ'' u u' for each row.
 */
@final
export class ExpectedCurvature {
  private readonly pairs: i32;
  /** By product of two elements of u, then by row. */
  private readonly moments: Vector;
  /** Means of u ∂²ℓ/∂ω∂η: by element of u, then by row. */
  private readonly crossMoments: Vector;
  private dispersionCurvature: f64 = 0;
  private readonly means: Vector;

  constructor(
    private readonly design: Design,
    private readonly effects: Effects,
    private readonly dispersed: bool,
    /** The unit's weight × posterior × each product of two elements of u. */
    public readonly basis: NodeMatrix,
  ) {
    const dimension = design.effectCount;
    const pairs = pairCount(dimension);
    this.pairs = pairs;
    this.moments = Vector.zeros(pairs * design.rows);
    this.crossMoments = Vector.zeros(
      dispersed ? (dimension + 1) * design.rows : 0,
    );
    this.means = Vector.zeros(pairs);
  }

  clear(): void {
    const rows = this.design.rows;
    this.moments.fill(0, this.pairs * rows);
    if (!this.dispersed) return;
    this.crossMoments.fill(0, (this.design.effectCount + 1) * rows);
    this.dispersionCurvature = 0;
  }

  @inline add(pair: i32, row: i32, moment: f64): void {
    this.moments[pair * this.design.rows + row] += moment;
  }

  addRow(row: i32, family: Family, count: i32): void {
    const means = this.means;
    means.fill(0, this.pairs);
    this.basis.addDots(family.second, this.pairs, count, means);
    for (let i = 0; i < this.pairs; i++) this.add(i, row, means[i]);
    if (!this.dispersed) return;
    const one = this.design.effectCount;
    for (let i = 0; i <= one; i++) {
      const basis = this.basis[pairIndex(one, i)];
      const moment = basis.dot(family.dispersionFirst, count);
      this.crossMoments[i * this.design.rows + row] += moment;
    }
    const weights = this.basis[this.pairs - 1];
    this.dispersionCurvature += weights.dot(family.dispersionCurvature, count);
  }

  addNormaliser(family: Family, count: i32): void {
    const weight = this.basis[this.pairs - 1].sum(count);
    this.dispersionCurvature += weight * family.normaliserCurvature;
  }

  /** Adds to the lower triangle of a Hessian in (β, ω, entries of Λ). */
  addTo(hessian: Vector, size: i32): void {
    const rows = this.design.rows;
    const omega = this.dispersed ? this.design.fixedCount : -1;
    for (let i = 0; i < size; i++) {
      if (i === omega) {
        hessian[i * size + i] += this.dispersionCurvature;
        continue;
      }
      const column = this.column(i);
      const element = this.element(i);
      for (let j = 0; j <= i; j++) {
        if (j === omega) continue;
        const moments = this.moments.from(
          pairIndex(element, this.element(j)) * rows,
        );
        hessian[i * size + j] += column.weightedDot(
          this.column(j),
          moments,
          rows,
        );
      }
      if (!this.dispersed) continue;
      const cross = this.crossMoments.from(element * rows).dot(column, rows);
      hessian[max(i, omega) * size + min(i, omega)] += cross;
    }
  }

  /** ∂η/∂(parameter) is this column times this element of u. */
  private column(parameter: i32): Vector {
    const entry = this.entry(parameter);
    if (entry < 0) return this.design.x(parameter);
    return this.design.z(this.effects.entryRows[entry]);
  }

  private element(parameter: i32): i32 {
    const entry = this.entry(parameter);
    return entry < 0
      ? this.design.effectCount
      : this.effects.entryColumns[entry];
  }

  private entry(parameter: i32): i32 {
    return parameter - this.design.fixedCount - (this.dispersed ? 1 : 0);
  }
}
