import {
  type PathKernel,
  PATHS_PER_DRAW,
} from "../../../../../bindings/tests/paths.js";
import { mean, range } from "../../../../numeric/vector.js";
import { monteCarloP } from "../../../engine/multiplicity.js";
import type { PlacedProcess } from "./processes.js";

export interface ResidualProcess {
  /** What the residuals are summed over. */
  over: "covariate" | "joint" | "mean";
  /** The covariate as it is written in a formula, or else a short description. */
  label: string;
  supremum: number;
  /** The p-value from the null paths, not adjusted for the other processes. */
  p: number;
  /** The covariate, the mean, or the share of rows at or below a joint point. */
  x: number[];
  observed: number[];
  nullPaths: number[][];
}

export type LabelledProcess = PlacedProcess &
  Pick<ResidualProcess, "over" | "label">;

const PLOTTED_PATHS = 20;
const PLOTTED_POINTS = 200;
/** Null paths smaller than this share of the residuals' norm are rounding error. */
const DEGENERATE = 1e-5;

/**
 * Compares the suprema of the observed paths with those of simulated null
 * paths.
 */
export class Suprema {
  /** The largest ratio of a supremum to its mean under the model. */
  readonly statistic: number;
  private readonly observed: number[];
  /** These are indexed by path and then by process. */
  private readonly nullSuprema: number[][] = [];
  private readonly plottedPaths: Float64Array[][] = [];
  private readonly scales: number[];
  /** The processes that the model does not fit exactly. */
  private readonly active: number[];

  /** `multipliers` gives those of the next draw. A single draw is not plotted. */
  constructor(
    private readonly paths: PathKernel,
    count: number,
    multipliers: () => Float64Array,
  ) {
    for (let path = 0; path < count; path++) {
      const place = path % PATHS_PER_DRAW;
      if (place === 0) paths.draw(multipliers());
      this.nullSuprema.push(paths.suprema(place));
      if (count > PATHS_PER_DRAW && path < PLOTTED_PATHS) {
        this.plottedPaths.push(paths.values(place));
      }
    }
    const residualNorm = Math.sqrt(paths.observe());
    this.observed = paths.suprema();
    this.scales = this.observed.map((_, k) =>
      mean(this.nullSuprema.map((row) => row[k])),
    );
    this.active = range(this.scales.length).filter(
      (k) => this.scales[k] > DEGENERATE * residualNorm,
    );
    this.statistic = this.active.length > 0 ? this.combine(this.observed) : NaN;
  }

  /** The p-value of all the processes together. */
  p(): number {
    return monteCarloP(
      this.nullSuprema,
      (suprema) => this.combine(suprema) >= this.statistic,
    );
  }

  describe(processes: readonly LabelledProcess[]): ResidualProcess[] {
    const observed = this.paths.values();
    return this.active.map((k) => {
      const { over, label, at } = processes[k];
      const path = observed[k];
      const largest = this.observed[k];
      const points = plottedPoints(path, largest);
      const thin = (values: Float64Array): number[] =>
        points.map((point) => Number(values[point].toPrecision(4)));
      return {
        over,
        label,
        supremum: largest,
        p: monteCarloP(this.nullSuprema, (suprema) => suprema[k] >= largest),
        x: points.map((point) => at[point] + 0),
        observed: thin(path),
        nullPaths: this.plottedPaths.map((drawn) => thin(drawn[k])),
      };
    });
  }

  private combine(suprema: readonly number[]): number {
    return Math.max(...this.active.map((k) => suprema[k] / this.scales[k]));
  }
}

/** Evenly spaced points from the first to the last, and that of the supremum. */
function plottedPoints(path: Float64Array, largest: number): number[] {
  const peak = path.findIndex((value) => Math.abs(value) === largest);
  const step = (path.length - 1) / (PLOTTED_POINTS - 2);
  const even = range(PLOTTED_POINTS - 1).map((i) => Math.round(i * step));
  return [...new Set([...even, peak])].sort((a, b) => a - b);
}
