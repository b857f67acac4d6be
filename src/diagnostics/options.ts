import type { ResultOptions } from "../fit/inference/options.js";
import type { WorkOptions } from "../parallel/work.js";
import type { CheckCode } from "./checks/catalog.js";
import type { TestId } from "./engine/catalog.js";
import type { Settings } from "./settings.js";

/** The options of `diagnose`. Each matches the command's flag of the same name. */
export interface DiagnoseOptions extends Settings, WorkOptions, ResultOptions {
  /**
   * The tests and checks to run, as a list or as text with commas between their
   * names. The verdicts then combine exactly these. By default all that apply run,
   * except tests whose replicates would take too long.
   */
  tests?: readonly (TestId | CheckCode)[] | string;
  /**
   * The number of bootstrap replicates; 0 turns the bootstrap off, and with it the
   * checks. Default: 500, or as few as 59 where replicates take much work.
   */
  bootstrap?: number;
  /**
   * The seed of all simulations. A seed gives the same result with any number
   * of workers. Default: 1.
   */
  seed?: number;
  /**
   * Linear combinations of fixed effects, such as `"treatment + 12 * treatment:time"`,
   * to estimate under the model and under its repairs.
   */
  contrast?: string | readonly string[];
  /** Whether to fit larger models if the model is rejected. Without them, the
   * strongest check is the only finding, and has no impact. Default: true.
   */
  remedies?: boolean;
  /**
   * Whether the result has `plots`, from which a report draws residuals and random
   * effects. Default: true, but false in a batch.
   */
  plots?: boolean;
}
