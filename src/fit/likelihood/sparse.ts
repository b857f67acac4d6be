import {
  SparseKernel,
  type SparseRows,
} from "../../../bindings/sparse-kernel.js";
import { familyCode } from "../../model/families/index.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import { apply, type Matrix, tabulate } from "../../numeric/matrix.js";
import { addScaled, dot, multiplyRows } from "../../numeric/vector.js";
import { impossible, type Objective } from "../search/optimise/objective.js";
import { componentSlopes } from "./chain.js";
import { patternOf } from "./pattern.js";

/** Each row at the joint mode of the random effects. */
export interface ModeRows {
  /** The derivative of Laplace's log-likelihood in an offset: y - s - p. */
  readonly scores: Float64Array;
  /** ℓ'', which is minus the working weight. */
  readonly curvatures: Float64Array;
}

/** Laplace's likelihood of a GLMM with normal effects on any factors. */
export class SparseLikelihood {
  readonly kernel: SparseKernel;

  /** `columns` are the X of the restricted likelihood, or of `information`. */
  constructor(
    readonly model: Model,
    response: Float64Array,
    private readonly columns: readonly Float64Array[] = model.fixed.columns,
  ) {
    this.kernel = new SparseKernel({
      family: familyCode(model.family, model.specification.link),
      pattern: patternOf(model.random),
      responses: response,
      trials: model.response.trials,
      fixed: columns,
    });
  }

  /** With `restricted`, β is integrated out too. */
  objective(restricted: boolean): Objective {
    let best = -Infinity;
    return (theta) => {
      let value = this.findMode(theta);
      if (restricted) value -= this.kernel.restrict().penalty;
      if (!Number.isFinite(value)) return impossible(theta);
      if (value > best) {
        best = value;
        this.kernel.keepModes();
      }
      return { theta, value, gradient: this.gradient(theta, restricted) };
    };
  }

  /** X'V⁻¹X at the mode, where V = W⁻¹ + Z Σ Z'. */
  information(theta: readonly number[]): Matrix {
    this.findMode(theta);
    const { information } = this.kernel.restrict();
    const size = this.columns.length;
    return tabulate(size, size, (i, j) => information[i * size + j]);
  }

  rows(theta: readonly number[]): ModeRows {
    this.findMode(theta);
    const scores = this.kernel.differentiate(false).predictor.slice();
    return { scores, curvatures: this.kernel.curvatures() };
  }

  /** Finds the mode at θ, and returns Laplace's log-likelihood less its constant. */
  findMode(theta: readonly number[]): number {
    const { fixed, residual, random } = this.model;
    const { beta, phi, alpha } = splitParameters(this.model, theta);
    const factor = random.factor(alpha);
    const effects = this.scaledEffects(alpha);
    return this.kernel.evaluate(residual.expand(phi)[0] ?? 0, (inputs) => {
      inputs.predictor.set(fixed.offsets[0]);
      fixed.columns.forEach((column, i) =>
        addScaled(inputs.predictor, beta[i], column),
      );
      inputs.loadings.fill(0);
      for (const [row, column] of random.entries) {
        addScaled(loading(inputs, column), factor[row][column], effects[row]);
      }
    });
  }

  /** Call it after `settle` at the same θ and, if `restricted`, `restrict`. */
  gradient(theta: readonly number[], restricted: boolean): number[] {
    const { fixed, residual, random } = this.model;
    const { alpha } = splitParameters(this.model, theta);
    const slopes = this.kernel.differentiate(restricted);
    const byEntry = (effects: readonly Float64Array[]): number[] =>
      random.entries.map(([row, column]) =>
        dot(effects[row], loading(slopes, column)),
      );
    const effects = this.scaledEffects(alpha);
    const entries = byEntry(effects);
    const byVariance = (psi: Float64Array): number => {
      const factor = random.factor(alpha);
      const values = random.entries.map(([row, column]) => factor[row][column]);
      return dot(values, byEntry(effects.map((z) => multiplyRows(z, psi)))) / 2;
    };
    return [
      ...fixed.columns.map((column) => dot(column, slopes.predictor)),
      ...residual.free.map(() => slopes.omega),
      ...(random.parameterisation.direct
        ? entries
        : apply(componentSlopes(random, alpha, 1)[0], [...entries, 0])),
      ...(random.variance?.columns ?? []).map(byVariance),
    ];
  }

  private scaledEffects(alpha: readonly number[]): readonly Float64Array[] {
    const { random } = this.model;
    const scales = random.scales(alpha);
    return scales
      ? random.columns.map((z) => multiplyRows(z, scales))
      : random.columns;
  }
}

function loading(
  { predictor, loadings }: SparseRows,
  column: number,
): Float64Array {
  return loadings.subarray(
    column * predictor.length,
    (column + 1) * predictor.length,
  );
}
