import { sharedArena } from "./arena.js";
import type { Ptr } from "./exports.js";
import {
  type Density,
  type KernelDesign,
  type Rule,
  type Sample,
  uploadDensity,
  uploadRule,
  uploadSample,
} from "./inputs.js";

/**
 * A density on a sample of independent clusters. A unit of the sample is one
 * response vector on one cluster of the design; its weight counts the identical
 * clusters that it stands for.
 */
export interface ClusterData {
  readonly density: Density;
  readonly design: KernelDesign;
  readonly sample: Sample;
}

export interface ClusterProblem extends ClusterData {
  /** The (row, column) of each entry of [Λ μ] that is a parameter. */
  readonly entries: readonly (readonly [number, number])[];
  readonly tilted: boolean;
  /**
   * The number of parameters: the density's, then the entries, then the tilt's
   * coefficients.
   */
  readonly size: number;
  /** The number of mixture components. Each keeps its own modes. */
  readonly components: number;
}

export interface Pass {
  readonly rule: Rule;
  readonly component: number;
  readonly parameters: readonly number[];
  /** Multiplies the random effects of each cluster of the design. */
  readonly scales: Float64Array | undefined;
  readonly output: "logs" | "scores" | "hessian" | "moments" | "rows";
}

/**
 * Views with one row per unit, which are valid until any kernel is next used.
 */
export interface PassResult {
  readonly logs: Float64Array;
  readonly scores: Float64Array;
  readonly hessian: Float64Array;
  /**
   * The posterior means of the products uᵢuⱼ, i ≥ j, where u is extended by a
   * final 1.
   */
  readonly moments: Float64Array;
  /**
   * For each row of a GLM's sample, the posterior means of ℓ', ℓ'' and ℓ'
   * ∂ℓ/∂b.
   */
  readonly byRow: Float64Array;
  /**
   * A measure of the error in `hessian` from ignoring that an adaptive rule's
   * nodes move with the parameters. It is a weighted sum over the units, and 0
   * for a rule that is not adaptive.
   */
  readonly drift: number;
}

interface Pointers {
  integratorPtr: Ptr;
  parametersPtr: Ptr;
  scalesPtr: Ptr;
  modesPtr: Ptr;
  logsPtr: Ptr;
  /** Receives the scores or the moments. */
  rowsPtr: Ptr;
  hessianPtr: Ptr;
  /** This is allocated on first use. */
  byRowPtr?: Ptr;
  rulePtrs: Map<Rule, Ptr>;
}

/**
 * Integrates each unit's likelihood over normally distributed random effects.
 */
export class ClusterKernel {
  private readonly arena = sharedArena();
  private readonly upload = this.arena.resident(() => this.allocate());
  private readonly units: number;
  private readonly pairs: number;
  /** The length of one component's modes. */
  private readonly modeLength: number;
  private readonly byRowLength: number;
  /**
   * The starting values for the modes. They are kept outside the arena, so that
   * no result depends on what else has used it.
   */
  private readonly keptModes: Float64Array;

  constructor(private readonly problem: ClusterProblem) {
    const dimension = problem.design.effects.columns.length;
    this.units = problem.sample.clusters.length;
    this.pairs = ((dimension + 1) * (dimension + 2)) / 2;
    this.modeLength = this.units * dimension;
    this.keptModes = new Float64Array(problem.components * this.modeLength);
    this.byRowLength = problem.sample.responses.length * (2 + dimension);
  }

  pass({ rule, component, parameters, scales, output }: Pass): PassResult {
    const { arena, units, modeLength } = this;
    const { size } = this.problem;
    const pointers = this.upload();
    const { parametersPtr, scalesPtr, logsPtr, rowsPtr, hessianPtr } = pointers;
    const rulePtr =
      pointers.rulePtrs.get(rule) ??
      uploadRule(arena, rule, this.normalIntegrand);
    pointers.rulePtrs.set(rule, rulePtr);
    const byRowPtr =
      output === "rows"
        ? (pointers.byRowPtr ??= arena.zeros(this.byRowLength))
        : 0;

    const first = component * modeLength;
    const modesPtr = pointers.modesPtr + 8 * first;
    arena.write(modesPtr, this.keptModes.subarray(first, first + modeLength));
    arena.write(parametersPtr, parameters);
    if (scales) arena.write(scalesPtr, scales);

    const drift = arena.wasm.integrate(
      pointers.integratorPtr,
      rulePtr,
      parametersPtr,
      scales ? scalesPtr : 0,
      modesPtr,
      logsPtr,
      output === "scores" || output === "hessian" ? rowsPtr : 0,
      output === "hessian" ? hessianPtr : 0,
      output === "moments" ? rowsPtr : 0,
      byRowPtr,
    );
    return {
      logs: arena.view(logsPtr, units),
      scores: arena.view(rowsPtr, units * size),
      hessian: arena.view(hessianPtr, size * size),
      moments: arena.view(rowsPtr, units * this.pairs),
      byRow: arena.view(byRowPtr, byRowPtr && this.byRowLength),
      drift,
    };
  }

  /** Whether the integrand is a normal density in the effects. */
  private get normalIntegrand(): boolean {
    const { density, tilted } = this.problem;
    return (
      density.kind === "glm" && density.family.code === "gaussian" && !tilted
    );
  }

  /**
   * Makes the last pass's modes the starting values of later passes. Call it
   * only at good parameters, since the modes at a rejected trial point can be
   * far off.
   */
  keepModes(): void {
    const { modesPtr } = this.upload();
    this.keptModes.set(this.arena.view(modesPtr, this.keptModes.length));
  }

  private allocate(): Pointers {
    const { arena, units, problem } = this;
    const { density, design, sample, entries, size } = problem;
    return {
      integratorPtr: arena.wasm.createIntegrator(
        uploadDensity(arena, density, design),
        uploadSample(arena, sample),
        entries.length,
        arena.integers(entries.map(([row]) => row)),
        arena.integers(entries.map(([, column]) => column)),
        problem.tilted,
      ),
      parametersPtr: arena.zeros(size),
      scalesPtr: arena.zeros(design.starts.length),
      modesPtr: arena.zeros(problem.components * this.modeLength),
      logsPtr: arena.zeros(units),
      rowsPtr: arena.zeros(units * Math.max(size, this.pairs)),
      hessianPtr: arena.zeros(size * size),
      rulePtrs: new Map(),
    };
  }
}
