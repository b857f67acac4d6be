// The sequence of rules that `points: "auto"` tries. The rule at each level is
// much more accurate than the one before.
import { LINKS } from "../../model/families/links.js";
import { splitParameters } from "../../model/parameters.js";
import { maximum } from "../../numeric/vector.js";
import type { ClusterLikelihood } from "../likelihood/clusters.js";
import {
  adaptiveGrid,
  adaptiveSequence,
  hermiteRule,
  type NamedRule,
  sharedGrid,
} from "./rules.js";

interface RuleSizes {
  /** The largest error allowed in the total log-likelihood. */
  readonly tolerance: number;
  /**
   * The nodes per dimension at each level: first Gauss-Hermite rules, and then
   * adaptive grids.
   */
  readonly hermite: readonly number[];
  readonly grid: readonly number[];
}

const BY_DIMENSION: readonly RuleSizes[] = [
  {
    tolerance: 1e-4,
    hermite: [4, 8, 14, 22],
    grid: [48, 72, 108, 162, 244, 366, 550],
  },
  { tolerance: 1e-3, hermite: [3, 5, 7, 10, 14, 20], grid: [36, 52, 76, 110] },
  { tolerance: 1e-2, hermite: [3, 4, 6, 8, 11, 15, 21], grid: [34] },
  { tolerance: 5e-2, hermite: [3, 4, 5, 7, 9, 12, 16], grid: [] },
];

const SEQUENCE_TOLERANCE = 0.25;
const SEQUENCE_COUNTS = [128, 512, 2048, 8192, 32768];

/** Above level 2, a rule may cost at most this many rows × nodes per pass. */
const MAX_WORK = 3e8;

/**
 * The first levels for small binomial clusters. Each gives a relative density
 * of nodes, and a half-width in prior SDs.
 */
const SHARED_GRIDS = [
  [0.5, 4.5],
  [1.08, 6.5],
  [1.5, 7.25],
  [1.85, 8],
];
/** Rows of several trials make posteriors nearly normal, so that few adaptive nodes do as well. */
const MAX_SHARED_POINTS = { binary: 110, trials: 30 };
/**
 * With more clusters than this, the errors of level 1 add up to more than the
 * tolerance.
 */
const MANY_CLUSTERS = 3000;
const ROUGH_GAIN = 0.02;

export class QuadratureSchedule {
  readonly tolerance: number;
  private readonly sizes: RuleSizes | undefined;
  private readonly extent: Extent | undefined;

  constructor(private readonly likelihood: ClusterLikelihood) {
    const { random, family } = likelihood.model;
    this.sizes = BY_DIMENSION[random.dimension - 1];
    this.tolerance = this.sizes?.tolerance ?? SEQUENCE_TOLERANCE;
    if (random.dimension === 1 && family.support.kind === "successes") {
      this.extent = measureExtent(likelihood);
    }
  }

  /**
   * The gain at which a rough search stops, because smaller gains are lost in
   * the error of level 0. That error grows with the number of clusters.
   */
  get roughGain(): number {
    const { clusterCount } = this.likelihood;
    return ROUGH_GAIN * Math.max(1, clusterCount / MANY_CLUSTERS);
  }

  /**
   * The level that should meet the tolerance. It can be predicted only for
   * shared grids.
   */
  predictedLevel(theta: readonly number[]): number | undefined {
    if (!this.sharedRule(theta, 1)) return undefined;
    return this.likelihood.clusterCount > MANY_CLUSTERS ? 2 : 1;
  }

  /**
   * Level 0 is for the rough search. Returns undefined above the highest level.
   */
  ruleAtLevel(theta: readonly number[], level: number): NamedRule | undefined {
    const rule = this.sharedRule(theta, level) ?? this.adaptiveRule(level);
    const work =
      (rule?.logWeights.length ?? 0) * this.likelihood.sample.responses.length;
    return level <= 2 || work <= MAX_WORK ? rule : undefined;
  }

  /** The finest rule at or below `level`. */
  finestUpTo(theta: readonly number[], level: number): NamedRule {
    return this.ruleAtLevel(theta, level) ?? this.finestUpTo(theta, level - 1);
  }

  private adaptiveRule(level: number): NamedRule | undefined {
    const { dimension } = this.likelihood.model.random;
    if (!this.sizes) {
      return level < SEQUENCE_COUNTS.length
        ? adaptiveSequence(SEQUENCE_COUNTS[level], dimension)
        : undefined;
    }
    const { hermite, grid } = this.sizes;
    if (level < hermite.length) return hermiteRule(hermite[level], dimension);
    const points = grid.at(level - hermite.length);
    return points === undefined ? undefined : adaptiveGrid(points, dimension);
  }

  /**
   * A grid that all clusters share. The trapezoid rule with step h has an error
   * of order exp(-2π² s²/h²) for a posterior with SD s, and exp(-2π d/h) for an
   * integrand with a pole at distance d. The step keeps both small.
   */
  private sharedRule(
    theta: readonly number[],
    level: number,
  ): NamedRule | undefined {
    if (!this.extent || level >= SHARED_GRIDS.length) return undefined;
    const { model } = this.likelihood;
    const components = model.random.components(
      splitParameters(model, theta).alpha,
    );
    const scale = maximum(this.likelihood.scales(theta) ?? [1]);
    const { steepness = 1 } = LINKS[model.specification.link];
    const sd =
      scale *
      steepness *
      Math.max(...components.map(({ factor }) => Math.abs(factor[0][0])));
    const precision = 1.5 + (sd * sd * this.extent.cluster) / 4;
    const nodesPerSd = Math.sqrt(
      precision / 1.7 + (sd * sd * this.extent.row) / 4,
    );
    const pointsAt = ([fineness, halfWidth]: number[]): number =>
      2 * Math.ceil(halfWidth * Math.max(fineness * nodesPerSd, 0.9));
    const most =
      MAX_SHARED_POINTS[this.extent.trials > 1 ? "trials" : "binary"];
    if (!(pointsAt(SHARED_GRIDS[1]) <= most)) return undefined;
    return sharedGrid(pointsAt(SHARED_GRIDS[level]), SHARED_GRIDS[level][1]);
  }
}

/** The largest z² and the most trials of any row, and the largest Σ trials × z² of any cluster. */
interface Extent {
  row: number;
  trials: number;
  cluster: number;
}

function measureExtent({ layout }: ClusterLikelihood): Extent {
  const { starts, rows, effects, extras } = layout.design;
  const [z] = effects.columns;
  const [trials] = extras;
  const extent = { row: 0, trials: 0, cluster: 0 };
  for (let i = 0, n = starts.length; i + 1 < n; i++) {
    let total = 0;
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      const row = rows[at];
      total += trials[row] * z[row] ** 2;
      extent.row = Math.max(extent.row, z[row] ** 2);
      extent.trials = Math.max(extent.trials, trials[row]);
    }
    extent.cluster = Math.max(extent.cluster, total);
  }
  return extent;
}
