// Checks the options of `diagnose` and fills in their defaults.
import { InputError } from "../../errors.js";
import {
  readResultOptions,
  RESULT_OPTIONS,
  type ResultSettings,
} from "../../fit/inference/options.js";
import {
  oneOf,
  refuseUnknown,
  requireBoolean,
  requireWhole,
} from "../../options.js";
import { MAX_WORKERS } from "../../parallel/pool.js";
import type { WorkOptions } from "../../parallel/work.js";
import { CHECK_CODES, type CheckCode } from "../checks/catalog.js";
import { TEST_IDS, type TestId } from "./catalog.js";
import type { DiagnoseOptions } from "../options.js";
import type { Settings } from "../settings.js";

export interface CheckedOptions extends WorkOptions {
  /** Undefined means every test, and every check, that applies. */
  readonly tests: TestId[] | undefined;
  readonly checks: CheckCode[] | undefined;
  /** Undefined leaves the number of replicates to their counted work. */
  readonly bootstrap: number | undefined;
  readonly seed: number;
  readonly contrasts: readonly string[];
  readonly remedies: boolean;
  readonly plots: boolean;
  readonly settings: Settings;
  readonly result: ResultSettings;
}

export function readDiagnoseOptions(options: DiagnoseOptions): CheckedOptions {
  if (typeof options !== "object" || options === null) {
    throw new InputError("The options of diagnose() must be an object.");
  }
  const { bootstrap, seed = 1, remedies = true, plots = true } = options;
  const { tests, workers, contrast = [], onProgress, signal } = options;
  const { subgroups, subgroupSize, orderBy, coarsen } = options;
  const { candidate, cut, groups, probabilities } = options;
  const running = { bootstrap, seed, workers, remedies, onProgress, signal };
  const settings = {
    ...{ subgroups, subgroupSize, orderBy, coarsen },
    ...{ candidate, cut, groups, probabilities },
  };
  refuseUnknown(options, [
    ...Object.keys({ tests, plots, ...running, ...settings }),
    ...RESULT_OPTIONS,
  ]);
  requireWhole("workers", workers ?? 1, 1, MAX_WORKERS);
  requireBoolean("remedies", remedies);
  requireBoolean("plots", plots);
  if (signal && typeof signal.throwIfAborted !== "function") {
    throw new InputError("The option signal must be an AbortSignal.");
  }
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw new InputError("The option onProgress must be a function.");
  }
  return {
    ...running,
    plots,
    ...sortNames(tests),
    contrasts: [contrast].flat(),
    settings,
    result: readResultOptions(options, true),
  };
}

/** Sorts a list of names, or text with commas between them, into tests and checks. */
export function sortNames(
  names: readonly string[] | string | undefined,
): Pick<CheckedOptions, "tests" | "checks"> {
  const choices = [...TEST_IDS, ...CHECK_CODES];
  return sortKnownNames(
    names === undefined ? names : readNames(names, choices),
  );
}

/** The same for a list that is already checked, and may be empty. */
export function sortKnownNames(
  named: readonly string[] | undefined,
): Pick<CheckedOptions, "tests" | "checks"> {
  if (named === undefined) return { tests: undefined, checks: undefined };
  return {
    tests: TEST_IDS.filter((id) => named.includes(id)),
    checks: CHECK_CODES.filter((code) => named.includes(code)),
  };
}

function readNames<Name extends string>(
  tests: readonly string[] | string,
  choices: readonly Name[],
): Name[] {
  const names = String(tests)
    .split(",")
    .map((name) => name.trim())
    .filter((name) => name !== "");
  if (names.length === 0) {
    throw new InputError(`--tests needs some of ${choices.join(", ")}.`);
  }
  return names.map((name) => oneOf("test", name, choices));
}
