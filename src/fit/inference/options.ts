// The options of `inference()`, and their defaults.
import { InputError, unlessRefused } from "../../errors.js";
import type { Model } from "../../model/model.js";
import {
  oneOf,
  refuseUnknown,
  requireBoolean,
  requireWhole,
} from "../../options.js";
import { readContrast } from "./contrast.js";
import { requireLevel } from "./intervals.js";
import { readMeans } from "./means/request.js";

/** The options of `FittedModel.inference`. Each matches the command's flag of the same name. */
export interface InferenceOptions {
  /**
   * Linear combinations of fixed effects to estimate, such as
   * `"treatment + 12 * treatment:time"`.
   */
  contrast?: string | readonly string[];
  /**
   * Marginal means with their pairwise differences: `"a"`, `"a:b"` for each cell,
   * `"a | b"` within each level of `b`, or `"a | time=0,12"` at chosen values.
   */
  means?: string | readonly string[];
  /** The confidence level, between 0 and 1. Default: 0.95. */
  level?: number;
  /**
   * `wald` (the default) forms intervals from standard errors. `bootstrap` refits
   * the model to responses that are simulated from it.
   */
  intervals?: "wald" | "bootstrap";
  /** The number of replicates for bootstrap intervals. Default: 1,000. */
  bootstrap?: number;
  /** The seed of those replicates. Default: 1. */
  seed?: number;
}

/** What a result holds besides the fit, in a batch or a diagnosis. */
export interface ResultOptions extends InferenceOptions {
  /**
   * Whether the result has `inference`. A diagnosis has it by default, and a batch
   * of fits only if `means`, `level` or `intervals` is given.
   */
  inference?: boolean;
  /** Whether the result has `rowTable`, the columns that the command writes with --rows. */
  rows?: boolean;
}

const INFERENCE_OPTIONS = [
  "contrast",
  "means",
  "level",
  "intervals",
  "bootstrap",
  "seed",
] as const satisfies (keyof InferenceOptions)[];

export const RESULT_OPTIONS = [...INFERENCE_OPTIONS, "inference", "rows"];

export interface InferenceSettings {
  readonly contrasts: readonly string[];
  readonly means: readonly string[];
  readonly level: number;
  /** It is 0 unless intervals come from the bootstrap. */
  readonly replicates: number;
  readonly seed: number;
}

export interface ResultSettings extends InferenceSettings {
  readonly inference: boolean;
  readonly rows: boolean;
}

const DEFAULT_REPLICATES = 1000;
const MAX_REPLICATES = 100_000;

export function readInferenceOptions(
  options: InferenceOptions,
): InferenceSettings {
  refuseUnknown(options, INFERENCE_OPTIONS);
  const { contrast = [], means = [], level = 0.95 } = options;
  const { bootstrap = 0, seed = 1 } = options;
  requireLevel(level);
  requireWhole("bootstrap", bootstrap, 0, MAX_REPLICATES);
  requireWhole("seed", seed, 0, Number.MAX_SAFE_INTEGER);
  const intervals = oneOf("kind of interval", options.intervals, [
    "wald",
    "bootstrap",
  ]);
  const replicates = intervals === "wald" ? 0 : bootstrap || DEFAULT_REPLICATES;
  if (replicates > 0 && replicates < leastReplicates(level)) {
    throw new InputError(
      `Bootstrap intervals at the level ${level} need --bootstrap ${leastReplicates(level)} or more.`,
    );
  }
  return {
    contrasts: [contrast].flat(),
    means: [means].flat(),
    level,
    replicates,
    seed,
  };
}

/** Other options than these may be among `options`. */
export function readResultOptions(
  options: ResultOptions,
  inferenceByDefault: boolean,
): ResultSettings {
  const { contrast, means, level, intervals, bootstrap, seed } = options;
  const isImplied = (means ?? level ?? intervals) !== undefined;
  const { inference = inferenceByDefault || isImplied, rows = false } = options;
  requireBoolean("inference", inference);
  requireBoolean("rows", rows);
  if (isImplied && !inference) {
    throw new InputError(
      "--no-inference does not go with --means, --level or --intervals.",
    );
  }
  const asked = { contrast, means, level, intervals, bootstrap, seed };
  return { ...readInferenceOptions(asked), inference, rows };
}

/** With fewer, the limits would lie beyond the most extreme replicates. */
export function leastReplicates(level: number): number {
  return Math.round(2 / (1 - level)) - 1;
}

/** Throws at once if a contrast or a mean names something that the model lacks. */
export function checkInference(
  model: Model,
  { contrasts, means }: InferenceSettings,
): void {
  for (const contrast of contrasts) readContrast(contrast, model);
  for (const text of means) readMeans(text, model);
}

/** The settings without the contrasts and means that a changed model no longer has. */
export function applicableTo(
  model: Model,
  settings: InferenceSettings,
): InferenceSettings {
  return {
    ...settings,
    contrasts: settings.contrasts.filter((text) =>
      unlessRefused(() => readContrast(text, model)),
    ),
    means: settings.means.filter((text) =>
      unlessRefused(() => readMeans(text, model)),
    ),
  };
}
