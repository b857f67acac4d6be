// The numbers from which a report draws its plots. They are plain data, and their
// size does not grow with the number of rows.

/** Statistics of the data, beside what the fitted model gives for them. */
export interface Compared {
  observed: number[];
  /** The medians of the simulated statistics. */
  expected: number[];
  /** The edges of the 95% simulation envelope. */
  lower: number[];
  upper: number[];
}

/** A row or a level that a plot labels. */
export interface Labelled {
  label: string;
  x: number;
  y: number;
}

/** Order statistics at up to 200 ranks, with a simultaneous envelope. */
export interface Quantiles extends Compared {
  outliers: Labelled[];
}

/** Residuals of rows, or standardised effects of levels, against one variable. */
export interface Trend {
  variable: string;
  /** The grouping factor, if the points are its levels and not rows. */
  group?: string;
  /** The rows that it covers, such as `sex F`, if not all. */
  subset?: string;
  /** For a factor, the names of the values 0, 1, ... */
  levels?: string[];
  /** At most 400 points, spread evenly over the rows. */
  points: { x: number[]; y: number[] };
  outliers: Labelled[];
  /** The mean of the variable in each bin. The bins cover all points. */
  bins: number[];
  /** The mean and the root mean square in each bin, with pointwise envelopes. */
  mean: Compared;
  spread: Compared;
}

/** The frequencies of the response's values, with a pointwise envelope. */
export interface Frequencies extends Compared {
  /** For a binary response, the factor whose levels' totals are counted. */
  group?: string;
  /** The bins' names if the values are discrete, and otherwise their edges. */
  labels?: string[];
  edges?: number[];
}

/** One random effect's predictions. */
export interface EffectPlot {
  group: string;
  term: string;
  /** Up to 100 levels at evenly spaced ranks, in ascending order. */
  levels: string[];
  estimates: number[];
  sds: number[];
  /** The standardised predictions. It is null for fewer than 5 levels. */
  quantiles: Quantiles | null;
}

/** The data of a few levels, with their fitted values. */
export interface LevelLines {
  group: string;
  variable: string;
  /** For a factor, the names of the values 0, 1, ... */
  levels?: string[];
  panels: { level: string; x: number[]; y: number[]; fitted: number[] }[];
}

/** The view that shows one finding. */
export type FaultPlot =
  | { kind: "mean" | "spread"; trends: Trend[] }
  | { kind: "lines"; lines: LevelLines }
  | { kind: "level-means"; group: string; quantiles: Quantiles };

/** A part is null or left out if the fit cannot give it. */
export interface PlotData {
  /** The name of the response. */
  response: string;
  /** The quantile residuals, as `FittedModel.residuals` gives them. */
  quantiles: Quantiles | null;
  /** The residuals against the fitted values, and then against up to 8 covariates. */
  trends: Trend[];
  frequencies: Frequencies | null;
  effects: EffectPlot[];
  lines: LevelLines | null;
  /** One for each finding; null where one of the views above shows it, or none can. */
  faults: (FaultPlot | null)[];
}
