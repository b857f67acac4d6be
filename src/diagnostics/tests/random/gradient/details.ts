export interface Band {
  lower: number[];
  upper: number[];
}

/** The gradient function along one random effect, any others averaged out. */
export interface GradientCurve {
  group: string;
  term: string;
  /** Values of the effect, ascending, in the user's units. */
  values: number[];
  /** Above 1, the data want more clusters there than the fitted law gives. */
  gradient: number[];
  /** Where a true model keeps the function with probability 0.95. */
  pointwise: Band;
  simultaneous: Band;
  /** The range of the effect that the data can inform. */
  informative: { from: number; to: number };
}

export interface GradientDetails {
  /** The number of quasi-Monte Carlo nodes in the statistic. */
  nodes: number;
  /** Of the chi-squared(1) terms in each limit law, largest first. */
  weights: { published: number[]; corrected: number[] };
  /** T*, the statistic over the mean published weight. */
  adjusted: { statistic: number; df: number };
  /** One for each random effect. */
  curves: GradientCurve[];
}
