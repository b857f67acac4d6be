import { SparseKernel } from "../../../bindings/sparse-kernel.js";
import { kernelFamily } from "../../model/families/family.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import { apply, type Matrix, tabulate } from "../../numeric/matrix.js";
import { dot } from "../../numeric/vector.js";
import { impossible, type Objective } from "../search/optimise/objective.js";
import { componentSlopes } from "./chain.js";
import { patternOf } from "./pattern.js";

/** Each row at the joint mode of the random effects. */
export interface ModeRows {
  /** The derivative of Laplace's log-likelihood in the row's offset. */
  readonly scores: Float64Array;
  /** ℓ'', which is minus the working weight. */
  readonly curvatures: Float64Array;
}

/** Laplace's likelihood of a GLMM with normal effects on any factors. */
export class SparseLikelihood {
  readonly kernel: SparseKernel;

  constructor(
    readonly model: Model,
    response: Float64Array,
  ) {
    const { fixed, residual, random } = model;
    this.kernel = new SparseKernel({
      family: kernelFamily(model.family, model.specification.link),
      design: {
        starts: Int32Array.of(0, response.length),
        offsets: fixed.offsets,
        fixed,
        effects: random,
        extras: [model.response.trials],
        auxiliary: residual.auxiliary,
      },
      entries: random.entries,
      size: fixed.names.length + residual.names.length + random.entries.length,
      pattern: patternOf(random),
      responses: response,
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
    const size = this.model.fixed.names.length;
    return tabulate(size, size, (i, j) => information[i * size + j]);
  }

  rows(theta: readonly number[]): ModeRows {
    this.findMode(theta);
    const scores = this.kernel.differentiate(false).byOffset.slice();
    return { scores, curvatures: this.kernel.curvatures() };
  }

  /** The mode of the standardised effects u, and their covariance on the factor's pattern. */
  posterior(theta: readonly number[]): {
    modes: Float64Array;
    covariances: Float64Array;
  } {
    this.rows(theta);
    return {
      modes: this.kernel.modes(),
      covariances: this.kernel.covariances(),
    };
  }

  /** Finds the mode at θ, and returns Laplace's log-likelihood less its constant. */
  findMode(theta: readonly number[]): number {
    const { random } = this.model;
    const { beta, phi, alpha } = splitParameters(this.model, theta);
    const factor = random.factor(alpha);
    const entries = random.entries.map(([row, column]) => factor[row][column]);
    return this.kernel.evaluate(
      [...beta, ...phi, ...entries],
      random.scales(alpha),
    );
  }

  /** Call it after `findMode` at the same θ and, if `restricted`, the kernel's `restrict`. */
  gradient(theta: readonly number[], restricted: boolean): number[] {
    const { random } = this.model;
    const { alpha } = splitParameters(this.model, theta);
    const { byParameter, byLogScale } = this.kernel.differentiate(restricted);
    const first = theta.length - alpha.length;
    const byEntry = Array.from(byParameter.subarray(first));
    return [
      ...byParameter.subarray(0, first),
      ...(random.parameterisation.direct
        ? byEntry
        : apply(componentSlopes(random, alpha, 1)[0], [...byEntry, 0])),
      ...(random.variance?.columns ?? []).map(
        (psi) => dot(psi, byLogScale) / 2,
      ),
    ];
  }
}
