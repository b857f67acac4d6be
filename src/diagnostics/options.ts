import type { WorkOptions } from "../parallel/work.js";
import type { TestId } from "./engine/ids.js";

/** What to test. Each option is the command's flag of the same name. */
export interface DiagnoseOptions extends WorkOptions {
  /** The verdicts combine all of these. By default, every test that applies runs. */
  tests?: readonly TestId[] | string;
  /** Replicates; 0 turns the bootstrap off. Default: 500. */
  bootstrap?: number;
  /** Default: 1. */
  seed?: number;

  /** How each cluster is cut for the coarsened-data tests. */
  subgroups?: number;
  subgroupSize?: number;
  orderBy?: string;
  /** What is kept of a subgroup. The default suits the family. */
  coarsen?: "any" | "total" | "average" | "maximum";

  /** The term that the weighted partition tests look for, as `I(age^3)`. */
  candidate?: string;
  /** Cut points of the covariate partition, as `{ age: [0, 12] }` or `age=0,12`. */
  cut?:
    Readonly<Record<string, readonly number[]>> | string | readonly string[];
  /** The number of groups in the partition of the fitted means. */
  groups?: number;
  /** The fitted means to partition by. */
  probabilities?: "marginal" | "zeger" | "fixed";

  /** Sums of fixed effects to follow through the remedies. */
  contrast?: string | readonly string[];
  /** Whether to refit remedies when the random part is rejected. Default: true. */
  remedies?: boolean;
}

/** The options that shape the tests; plain data, so that workers can have them. */
export type Settings = Pick<
  DiagnoseOptions,
  | "subgroups"
  | "subgroupSize"
  | "orderBy"
  | "coarsen"
  | "candidate"
  | "cut"
  | "groups"
  | "probabilities"
>;
