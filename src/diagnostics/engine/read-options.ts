// Checks the options of `diagnose` and fills in their defaults.
import { InputError } from "../../errors.js";
import {
  oneOf,
  refuseUnknown,
  requireBoolean,
  requireWhole,
} from "../../options.js";
import { MAX_WORKERS } from "../../parallel/pool.js";
import type { WorkOptions } from "../../parallel/work.js";
import { TEST_IDS, type TestId } from "./catalog.js";
import type { DiagnoseOptions } from "../options.js";
import type { Settings } from "../settings.js";

export interface CheckedOptions extends WorkOptions {
  /** Undefined means every test that applies. */
  readonly tests: TestId[] | undefined;
  readonly bootstrap: number;
  readonly seed: number;
  readonly contrasts: readonly string[];
  readonly remedies: boolean;
  readonly settings: Settings;
}

const MAX_REPLICATES = 100_000;

export function readDiagnoseOptions(options: DiagnoseOptions): CheckedOptions {
  if (typeof options !== "object" || options === null) {
    throw new InputError("The options of diagnose() must be an object.");
  }
  const { bootstrap = 500, seed = 1, remedies = true } = options;
  const { tests, workers, contrast = [], onProgress, signal } = options;
  const { subgroups, subgroupSize, orderBy, coarsen } = options;
  const { candidate, cut, groups, probabilities } = options;
  const running = { bootstrap, seed, workers, remedies, onProgress, signal };
  const settings = {
    ...{ subgroups, subgroupSize, orderBy, coarsen },
    ...{ candidate, cut, groups, probabilities },
  };
  refuseUnknown(
    options,
    Object.keys({ tests, contrast, ...running, ...settings }),
  );
  requireWhole("bootstrap", bootstrap, 0, MAX_REPLICATES);
  requireWhole("seed", seed, 0, Number.MAX_SAFE_INTEGER);
  requireWhole("workers", workers ?? 1, 1, MAX_WORKERS);
  requireBoolean("remedies", remedies);
  if (signal && typeof signal.throwIfAborted !== "function") {
    throw new InputError("The option signal must be an AbortSignal.");
  }
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw new InputError("The option onProgress must be a function.");
  }
  return {
    ...running,
    tests: tests === undefined ? undefined : readTests(tests),
    contrasts: [contrast].flat(),
    settings,
  };
}

/** Test ids from a list, or from text with commas between them. */
export function readTests(tests: readonly string[] | string): TestId[] {
  const names = String(tests)
    .split(",")
    .map((name) => name.trim())
    .filter((name) => name !== "");
  if (names.length === 0) {
    throw new InputError(`--tests needs some of ${TEST_IDS.join(", ")}.`);
  }
  return names.map((name) => oneOf("test", name, TEST_IDS));
}
