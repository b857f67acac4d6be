// What `inference()` returns. It is plain data, and is `inference` in the
// command's JSON.
import type { Note } from "../../note.js";

/** An estimate and its confidence limits, which are null where they are not known. */
export interface Bounded {
  estimate: number;
  lower: number | null;
  upper: number | null;
}

/** A linear combination of the fixed effects, with its confidence interval. */
export interface Combination extends Bounded {
  name: string;
  se: number | null;
  /**
   * Satterthwaite's degrees of freedom. They are null unless the model is linear,
   * and the normal distribution then takes the place of t.
   */
  df: number | null;
}

/** A coefficient, contrast or difference, with the test that it is 0. */
export interface Effect extends Combination {
  /** The estimate over its standard error: t if it has `df`, and otherwise z. */
  statistic: number | null;
  /** The two-sided p-value. */
  p: number | null;
  /** The exponential of the estimate and its limits, where the link makes that a ratio. */
  ratio?: Bounded;
  /** With bootstrap intervals, the p-value that agrees with them. */
  bootstrapP?: number;
}

/** A fixed effect, with the test that it is 0. */
export interface FixedEffect extends Effect {
  /**
   * The standard error from leaving out one cluster at a time. It is null for
   * crossed factors, which have no independent clusters.
   */
  jackknifeSe: number | null;
}

/** A parameter that is not a fixed effect, or an SD or a correlation that follows from them. */
export interface ParameterInterval extends Bounded {
  /** Such as `var(Days | Subject)`, `sd(residual)` or `cor((Intercept), Days | Subject)`. */
  name: string;
}

/** The type III test that a term of the formula has no effect. */
export interface TermTest {
  name: string;
  /** F if there is a `denominatorDf`, and otherwise Wald's χ². */
  statistic: number | null;
  df: number;
  denominatorDf: number | null;
  p: number | null;
}

/** The entry of a mean or a difference that an empty cell leaves without an estimate. */
export type NotEstimable<Entry> = { name: string; estimable: false } & {
  [Field in keyof Omit<Entry, "name">]: null;
};

/** The same estimate on the scale of the response, where that is not the link's. */
export interface OnResponseScale {
  response?: Bounded & { se: number | null };
}

/** A marginal mean, on the scale of the link. */
export type MarginalMean =
  | (Combination & OnResponseScale & { estimable: true })
  | NotEstimable<Combination & OnResponseScale>;

/** The difference of two marginal means. Its p-value and limits have Tukey's adjustment. */
export type PairwiseDifference =
  | (Effect & OnResponseScale & { estimable: true })
  | NotEstimable<Effect & OnResponseScale>;

/** The marginal means of a factor. `a | b` gives one such entry for each level of `b`. */
export interface MarginalMeans {
  /** The factors whose levels are compared. */
  term: string;
  /** The values of the factors after `|`, such as `b = high`. */
  by?: string;
  /** In a nonlinear model, the parameter whose means these are. */
  parameter?: string;
  levels: MarginalMean[];
  pairs: PairwiseDifference[];
}

/** What changes when the rows of one level are left out. */
export interface LevelInfluence {
  name: string;
  /** Δ'V⁻¹Δ / p, for the change Δ in p fixed effects whose covariance matrix is V. */
  cooksDistance: number;
  /**
   * Each coefficient without the level, less its estimate, in the order of
   * `coefficients`. It is null if only this level determines the coefficient.
   */
  changes: (number | null)[];
  /** Whether the model was refitted without the level. Otherwise one Newton step was taken. */
  refitted: boolean;
  /** The coefficients that the refit takes across the level of significance, with their new p. */
  flipped: { name: string; p: number }[];
}

/** The influence of the levels of one grouping factor. */
export interface Influence {
  group: string;
  /** The most influential comes first. At most 5,000 are listed. */
  levels: LevelInfluence[];
}

/** The numbers that go into a paper. */
export interface Inference {
  /** The confidence level of every interval. */
  level: number;
  /** What `ratio` is, such as `odds ratio`. It is null if the link gives no ratios. */
  ratioName: string | null;
  /** The fixed effects, in the order of `fit.fixed`. */
  coefficients: FixedEffect[];
  /** The coefficients of the model for zeros. Their ratios are odds ratios. */
  zero: Effect[];
  /** One for each combination in the option `contrast`. */
  contrasts: Effect[];
  /** Thresholds, variances, SDs, correlations and the family's own parameters. */
  parameters: ParameterInterval[];
  terms: TermTest[];
  /**
   * The shares of the variance that the fixed effects explain, alone and with the
   * random effects. Where they are not defined, a note says why.
   */
  r2: { marginal: number; conditional: number } | null;
  /** The random effects' share of the variance that the fixed effects leave. */
  icc: number | null;
  /** The marginal means that the option `means` asks for. */
  means: MarginalMeans[];
  /** One entry for each grouping factor. */
  influence: Influence[];
  /** Present if the intervals of effects and parameters come from the bootstrap. */
  bootstrap?: { replicates: number; failed: number; seed: number };
  notes: Note[];
}
