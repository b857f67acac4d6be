/**
 * The options of `diagnose` that individual tests read. They are plain data,
 * so that they can be sent to workers.
 */
export interface Settings {
  /**
   * The number of subgroups into which the coarsened-data tests cut each
   * cluster. The default depends on the family and the design.
   */
  subgroups?: number;
  /** The number of rows in each subgroup; an alternative to `subgroups`. */
  subgroupSize?: number;
  /**
   * The column by which a cluster's rows are sorted before they are cut.
   * Default: a covariate with a random slope, or else the covariate that varies
   * most within clusters.
   */
  orderBy?: string;
  /** The summary that is kept of each subgroup. The default depends on the family. */
  coarsen?: "any" | "total" | "average" | "maximum";

  /**
   * The term that the weighted partition tests look for, such as `I(age^3)`.
   * Default: the best of the powers and pairwise interactions that the model lacks.
   */
  candidate?: string;
  /**
   * The cut points of the covariate partition, such as `{ age: [0, 12] }` or
   * `"age=0,12"`. By default, covariates are split at their medians.
   */
  cut?:
    Readonly<Record<string, readonly number[]>> | string | readonly string[];
  /**
   * The number of groups in the partition of the fitted means. Default: 10, or
   * fewer if a group would have under 25 observations.
   */
  groups?: number;
  /**
   * The fitted means to partition by: the exact `marginal` means, Zeger's
   * approximation to them (logit link only), or the means of the `fixed` part
   * alone. Default: `marginal`, or `fixed` with the inverse link.
   */
  probabilities?: "marginal" | "zeger" | "fixed";
}
