import type { ClusterFit, Estimate } from "../../../../fit/estimate.js";
import { apply, weightedSum } from "../../../../numeric/matrix.js";
import type { Random } from "../../../../numeric/random.js";
import { addScaled, norm } from "../../../../numeric/vector.js";
import { fittedMeans, meanSlopes } from "../fitted-means.js";
import { sumByGroup } from "../groups.js";
import type { Process } from "./processes.js";

/** Cumulative sums of the marginal residuals e = y - m, divided by √clusters. */
export class ResidualPaths {
  /**
   * The root mean square that a path's last value would have if the residuals
   * were independent.
   */
  readonly residualNorm: number;
  private readonly residuals: Float64Array;
  private readonly clusters: ClusterFit;
  private readonly unitOf: Int32Array;
  /** For each process and element of θ, a(x) = Σ 1(xⱼ ≤ x) ∂mⱼ/∂θ. */
  private readonly cumulativeSlopes: Float64Array[][];
  /** Work arrays for each draw: Gᵢ, its sum over identical clusters, and Gᵢ eᵢⱼ. */
  private readonly multipliers: Float64Array;
  private readonly byUnit: Float64Array;
  private readonly perturbed: Float64Array;

  constructor(
    private readonly fit: Estimate,
    private readonly processes: readonly Process[],
  ) {
    const { clusters, unitOf } = fit;
    if (!clusters || !unitOf) {
      throw new RangeError("Null paths need independent clusters.");
    }
    this.clusters = clusters;
    this.unitOf = unitOf;
    this.multipliers = new Float64Array(unitOf.length);
    this.byUnit = new Float64Array(clusters.logs.length);
    this.perturbed = new Float64Array(fit.response.length);
    const { trials } = fit.model.response;
    const scale = unitOf.length ** -0.5;
    const means = fittedMeans(fit, "marginal");
    this.residuals = fit.response.map(
      (y, row) => scale * (y - trials[row] * means[row]),
    );
    this.residualNorm = norm(this.residuals);
    const slopes = meanSlopes(fit);
    const weights = trials.map((count) => scale * count);
    this.cumulativeSlopes = processes.map((process) =>
      slopes.map((slope) => cumulate(process, slope, weights)),
    );
  }

  observed(): Float64Array[] {
    return this.processes.map((process) => cumulate(process, this.residuals));
  }

  /** One null path of each process: Σᵢ Gᵢ [Σⱼ 1(xᵢⱼ ≤ x) eᵢⱼ - a(x)'H⁻¹sᵢ]. */
  draw(random: Random): Float64Array[] {
    const { fit, clusters, unitOf } = this;
    const { multipliers, byUnit, perturbed, residuals } = this;
    byUnit.fill(0);
    for (let cluster = 0; cluster < unitOf.length; cluster++) {
      byUnit[unitOf[cluster]] += multipliers[cluster] = random.normal();
    }
    const shift = apply(fit.covariance, weightedSum(clusters.scores, byUnit));
    const { codes } = fit.model.random.clusters;
    for (let row = 0; row < codes.length; row++) {
      perturbed[row] = multipliers[codes[row]] * residuals[row];
    }
    return this.processes.map((process, k) => {
      const path = cumulate(process, perturbed);
      this.cumulativeSlopes[k].forEach((cumulativeSlope, i) =>
        addScaled(path, -shift[i], cumulativeSlope),
      );
      return path;
    });
  }
}

function cumulate(
  process: Process,
  values: Float64Array,
  factors?: Float64Array,
): Float64Array {
  return process.accumulate(sumByGroup(process.steps, values, factors));
}

export function supremum(path: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < path.length; i++) {
    largest = Math.max(largest, Math.abs(path[i]));
  }
  return largest;
}
