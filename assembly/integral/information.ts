import { ExpectedCurvature } from "../densities/expected-curvature";
import { Glm } from "../densities/glm";
import { BLOCK, Strips } from "../math/block";
import { Vector } from "../math/vector";
import { Effects, pairCount } from "./effects";
import { Quadrature } from "./quadrature";

/** A GLM's Hessian by Louis's formula: Σᵢ wᵢ (E[∂²ℓ | yᵢ] + Var[∂ℓ | yᵢ]). */
@final
export class Information {
  readonly expected: ExpectedCurvature;
  private readonly size: i32;
  private readonly entryScores: Strips;
  private readonly weighted: Vector = Vector.zeros(BLOCK);

  constructor(
    private readonly glm: Glm,
    private readonly effects: Effects,
    private readonly quadrature: Quadrature,
  ) {
    const basis = Strips.zeros(pairCount(effects.dimension));
    const dispersed = glm.family.dispersed;
    this.expected = new ExpectedCurvature(
      glm.design,
      effects,
      dispersed,
      basis,
    );
    this.size = glm.parameterCount + effects.entryCount;
    this.entryScores = Strips.zeros(effects.entryCount);
  }

  begin(hessian: Vector): void {
    hessian.fill(0, this.size * this.size);
    this.expected.clear();
    this.glm.expected = this.expected;
  }

  /** Call before the density differentiates a block. */
  weighBlock(weight: f64, count: i32): void {
    const u = this.quadrature.u;
    const basis = this.expected.basis;
    const one = this.effects.dimension;
    const linear = pairCount(one - 1);
    const constant = basis[linear + one];
    constant.setScaled(weight, this.quadrature.posterior, count);
    for (let i = 0, pair = 0; i < one; i++) {
      basis[linear + i].setProduct(constant, u[i], count);
      for (let j = 0; j <= i; j++) {
        basis[pair++].setProduct(basis[linear + i], u[j], count);
      }
    }
  }

  /** Adds w E[∂ℓ ∂ℓ'] over a block that the density has differentiated. */
  addBlock(hessian: Vector, count: i32): void {
    const effects = this.effects;
    const own = this.glm.parameterCount;
    for (let entry = 0; entry < effects.entryCount; entry++) {
      this.entryScores[entry].setProduct(
        this.glm.scores[own + effects.entryRows[entry]],
        this.quadrature.u[effects.entryColumns[entry]],
        count,
      );
    }
    const weights = this.expected.basis[pairCount(effects.dimension) - 1];
    for (let i = 0; i < this.size; i++) {
      this.weighted.setProduct(weights, this.score(i), count);
      const row = hessian.from(i * this.size);
      this.glm.scores.addDots(this.weighted, min(i + 1, own), count, row);
      if (i < own) continue;
      this.entryScores.addDots(
        this.weighted,
        i + 1 - own,
        count,
        row.from(own),
      );
    }
  }

  /** Subtracts w E[∂ℓ] E[∂ℓ]'. */
  centre(hessian: Vector, weight: f64, mean: Vector): void {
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

  @inline private score(parameter: i32): Vector {
    const entry = parameter - this.glm.parameterCount;
    return entry < 0 ? this.glm.scores[parameter] : this.entryScores[entry];
  }
}
