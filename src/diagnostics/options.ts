import type { WorkOptions } from "../parallel/work.js";
import type { TestId } from "./engine/catalog.js";
import type { Settings } from "./settings.js";

/** The options of `diagnose`. Each matches the command's flag of the same name. */
export interface DiagnoseOptions extends Settings, WorkOptions {
  /**
   * The tests to run, as a list or as text with commas between the ids. The
   * verdicts then combine exactly these. By default, every test that applies runs.
   */
  tests?: readonly TestId[] | string;
  /** The number of bootstrap replicates; 0 turns the bootstrap off. Default: 500. */
  bootstrap?: number;
  /**
   * The seed of all simulations. A seed gives the same result with any number
   * of workers. Default: 1.
   */
  seed?: number;
  /**
   * Linear combinations of fixed effects, such as `"treatment + 12 * treatment:time"`,
   * to estimate under the model and under each remedy.
   */
  contrast?: string | readonly string[];
  /** Whether to fit alternative models when the random part is rejected. Default: true. */
  remedies?: boolean;
}
