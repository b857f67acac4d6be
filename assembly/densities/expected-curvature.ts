import { Family } from "../families/family";
import { Effects, pairCount, pairIndex } from "../integral/effects";
import { NodeMatrix } from "../math/block";
import { Vector } from "../math/vector";
import { Design } from "./design";

/**
 * Σᵢ wᵢ E[∂²ℓ | yᵢ] for a GLM: one of the two terms of Louis's formula.
 *
 * Every predictor is linear in the parameters. Its derivative in one of them is
 * a column of the design times a "direction": an element of u for an entry of Λ,
 * the 1 that ends u for β, and an auxiliary predictor for φ. So a pass only has
 * to collect, for each row, the posterior mean of ∂²ℓ in each pair of directions.
 */
@final
export class ExpectedCurvature {
  /** The number of pairs among the elements of u, and among all directions. */
  private readonly pairs: i32;
  private readonly allPairs: i32;
  /** By pair of directions, then by row. */
  private readonly moments: Vector;
  private readonly means: Vector;

  constructor(
    private readonly design: Design,
    private readonly effects: Effects,
    /** The unit's weight × posterior × each product of two elements of u. */
    public readonly basis: NodeMatrix,
  ) {
    const pairs = pairCount(design.effectCount);
    const allPairs = pairCount(
      design.effectCount + design.auxiliary.predictorCount,
    );
    this.pairs = pairs;
    this.allPairs = allPairs;
    this.moments = Vector.zeros(allPairs * design.rows);
    this.means = Vector.zeros(pairs);
  }

  clear(): void {
    this.moments.fill(0, this.allPairs * this.design.rows);
  }

  @inline add(pair: i32, row: i32, moment: f64): void {
    this.moments[pair * this.design.rows + row] += moment;
  }

  addRow(row: i32, family: Family, count: i32): void {
    const means = this.means;
    means.fill(0, this.pairs);
    this.basis.addDots(family.second, this.pairs, count, means);
    for (let i = 0; i < this.pairs; i++) this.add(i, row, means[i]);
    const one = this.design.effectCount;
    const weights = this.basis[this.pairs - 1];
    for (let i = 0, pair = this.pairs; i < family.auxiliaryCount; i++) {
      for (let j = 0; j <= one; j++) {
        const basis = this.basis[pairIndex(one, j)];
        this.add(pair++, row, basis.dot(family.scoreFirst(i), count));
      }
      for (let j = 0; j <= i; j++) {
        this.add(pair++, row, weights.dot(family.curvature(i, j), count));
      }
    }
  }

  /** For some rows whose -ℓ'' is a factor of the row times a factor of the node. */
  subtractProducts(
    firstRow: i32,
    rows: i32,
    byRow: Vector,
    byNode: Vector,
    count: i32,
  ): void {
    const means = this.means;
    means.fill(0, this.pairs);
    this.basis.addDots(byNode, this.pairs, count, means);
    for (let i = 0; i < this.pairs; i++) {
      const moments = this.moments.from(i * this.design.rows + firstRow);
      moments.addScaled(-means[i], byRow, rows);
    }
  }

  /** Adds to the lower triangle of a Hessian in β, φ and the entries of Λ. */
  addTo(hessian: Vector, size: i32): void {
    const rows = this.design.rows;
    for (let i = 0; i < size; i++) {
      const column = this.column(i);
      for (let j = 0; j <= i; j++) {
        const pair = pairIndex(this.direction(i), this.direction(j));
        const moments = this.moments.from(pair * rows);
        hessian[i * size + j] += column.weightedDot(
          this.column(j),
          moments,
          rows,
        );
      }
    }
  }

  private column(parameter: i32): Vector {
    const design = this.design;
    const entry = parameter - design.parameterCount;
    if (entry >= 0) return design.z(this.effects.entryRows[entry]);
    const auxiliary = parameter - design.fixedCount;
    return auxiliary < 0
      ? design.x(parameter)
      : design.auxiliary.column(auxiliary);
  }

  private direction(parameter: i32): i32 {
    const design = this.design;
    const entry = parameter - design.parameterCount;
    if (entry >= 0) return this.effects.entryColumns[entry];
    const auxiliary = parameter - design.fixedCount;
    if (auxiliary < 0) return design.effectCount;
    return design.effectCount + 1 + design.auxiliary.predictorOf[auxiliary];
  }
}
