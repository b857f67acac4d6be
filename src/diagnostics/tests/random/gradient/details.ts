/** The limits of a band, at each of the curve's values. */
export interface Band {
  lower: number[];
  upper: number[];
}

/** The gradient function along one random effect, averaged over any others. */
export interface GradientCurve {
  group: string;
  term: string;
  /** Values of the effect, ascending, in the user's units. */
  values: number[];
  /**
   * A value above 1 means that the data suggest more clusters there than the
   * fitted distribution has.
   */
  gradient: number[];
  /** Bands that contain the function with probability 0.95 if the model is true. */
  pointwise: Band;
  simultaneous: Band;
  /** The range of the effect about which the data carry information. */
  informative: { from: number; to: number };
}

/** The test of one of several grouping factors. */
export interface FactorTest {
  group: string;
  levels: number;
  statistic: number;
  /** By the bootstrap if there is one, and not adjusted for the other factors. */
  p: number;
}

export const WEIGHTS_SHOWN = 20;

export interface GradientDetails {
  /** The number of quasi-Monte Carlo nodes in the statistic. */
  nodes: number;
  /**
   * The weights of the chi-squared(1) terms in each limiting distribution,
   * largest first. Nested and crossed factors have no published ones.
   */
  weights: { published: number[]; corrected: number[] };
  /**
   * The adjusted statistic T*, which is T divided by the mean published weight.
   * Without those it is T over its corrected mean, and `df` is 0.
   */
  adjusted: { statistic: number; df: number };
  /** One for each random effect. */
  curves: GradientCurve[];
  /** With nested or crossed factors: the one that the statistic and the weights describe. */
  group?: string;
  /** Those that have five levels or more, and effects that vary. */
  factors?: FactorTest[];
}
