// How the fit changes with the quadrature rule, and how few nodes are enough.
import { type Data, toTable } from "../data/table.js";
import { FitError } from "../errors.js";
import { type FitResult, type Parameter, parametersOf } from "../fit/result.js";
import { buildModel } from "../model/build.js";
import type { FitOptions } from "../model/options.js";
import type { Note } from "../note.js";
import { runTask } from "../parallel/pool.js";
import { workerNotes } from "../parallel/worker-group.js";
import type { WorkOptions } from "../parallel/work.js";
import { chooseRules } from "./quadrature-rules.js";
import {
  type Determinants,
  type Quadrature,
  quadratureTask,
  type Trial,
} from "./quadrature-task.js";

/** The options of `quadrature`. */
export interface QuadratureOptions
  extends Omit<FitOptions, "points">, WorkOptions {
  /**
   * The numbers of nodes per dimension to try, as `[1, 5, 25]` or `"1,5,25"`.
   */
  points?: readonly number[] | number | string;
}

/** The fit by one rule, at its own maximum, beside the reference. */
export interface QuadratureRow extends Quadrature {
  converged: boolean;
  logLik: number;
  /** This rule's log-likelihood minus that of the reference fit. */
  logLikError: number;
  /** `drift` is the distance from the reference, in its standard errors. */
  parameters: { name: string; estimate: number; drift: number | null }[];
  determinants: Determinants;
  milliseconds: number;
  /** Whether it converged within the criterion. */
  accurate: boolean;
}

/** The fit by each quadrature rule, compared with an accurate reference fit. */
export interface QuadratureResult {
  schema: 1;
  /** The reference, fitted with `points: "auto"`. */
  fit: FitResult;
  determinants: Determinants;
  milliseconds: number;
  /** The adaptive rules and then the plain ones, by ascending count. */
  rows: QuadratureRow[];
  /** The rules that gave no fit. */
  failed: (Quadrature & { reason: string })[];
  /** The largest absolute `logLikError` and `drift` that count as accurate. */
  criterion: { logLikError: number; drift: number };
  /** The smallest count that is accurate, as are all larger ones; or null. */
  enough: { adaptive: number | null; plain: number | null };
  notes: Note[];
}

/**
 * Errors below these do not noticeably change a likelihood-ratio or Wald
 * statistic.
 */
const CRITERION = { logLikError: 0.01, drift: 0.01 };

/**
 * Refits a model with adaptive and plain Gauss-Hermite rules of many sizes, to
 * show how many nodes are enough.
 *
 * @param data Row objects, an object of columns, or a table from `readTable`.
 * @param options The options of `fit`, with a list of node counts as `points`.
 * @example
 * import { quadrature } from "mixcheck";
 * import { readTable } from "mixcheck/files";
 * import { readFile } from "node:fs/promises";
 *
 * const data = await readTable(await readFile("examples/data/toenail.csv"));
 * const result = await quadrature(data, {
 *   formula: "outcome ~ treatment * time + (1 | id)",
 *   family: "binomial",
 *   points: [1, 10, 50],
 * });
 * console.log(result.enough.adaptive);
 */
export async function quadrature(
  data: Data,
  options: QuadratureOptions,
): Promise<QuadratureResult> {
  const { points, workers, onProgress, signal, ...specified } = { ...options };
  const table = toTable(data);
  const model = buildModel(table, specified);
  const rules = chooseRules(model, points);
  const { specification, columnNames } = model;
  const setup = { table: table.pack(columnNames), specification };
  const items = ["auto" as const, ...rules];
  const trials: (Trial | string)[] = [];
  const pool = { workers, signal };
  for await (const trial of runTask(quadratureTask, setup, items, pool)) {
    trials.push(trial);
    onProgress?.({ stage: "rules", done: trials.length, total: items.length });
  }
  const [reference, ...others] = trials;
  if (typeof reference === "string") throw new FitError(reference);
  const result = assemble(reference, rules, others);
  return { ...result, notes: [...result.notes, ...workerNotes(workers)] };
}

function assemble(
  reference: Trial,
  rules: readonly Quadrature[],
  trials: readonly (Trial | string)[],
): QuadratureResult {
  const rows: QuadratureRow[] = [];
  const failed: QuadratureResult["failed"] = [];
  const enough: QuadratureResult["enough"] = { adaptive: null, plain: null };
  rules.forEach((rule, i) => {
    const trial = trials[i];
    const row =
      typeof trial === "string" ? null : rowOf(rule, trial, reference.fit);
    if (row) rows.push(row);
    else failed.push({ ...rule, reason: String(trial) });
    // The error changes sign as nodes are added, so a single count can be
    // accurate by chance.
    const kind = rule.adaptive ? "adaptive" : "plain";
    enough[kind] = row?.accurate ? (enough[kind] ?? rule.points) : null;
  });
  return {
    schema: 1,
    ...reference,
    rows,
    failed,
    criterion: { ...CRITERION },
    enough,
    notes: referenceNotes(reference.fit),
  };
}

function freeParameters(fit: FitResult): Parameter[] {
  return parametersOf(fit).filter(({ held }) => !held);
}

function rowOf(
  rule: Quadrature,
  trial: Trial,
  reference: FitResult,
): QuadratureRow {
  const { fit, determinants, milliseconds } = trial;
  const { converged, logLik } = fit;
  const exact = freeParameters(reference);
  const parameters = freeParameters(fit).map(({ name, estimate }, i) => {
    const { estimate: target, se } = exact[i];
    return { name, estimate, drift: se ? (estimate - target) / se : null };
  });
  const logLikError = logLik - reference.logLik;
  const accurate =
    converged &&
    Math.abs(logLikError) <= CRITERION.logLikError &&
    parameters.every(({ drift }) => Math.abs(drift ?? 0) <= CRITERION.drift);
  return {
    ...rule,
    converged,
    logLik,
    logLikError,
    parameters,
    determinants,
    milliseconds,
    accurate,
  };
}

function referenceNotes({ converged, integration }: FitResult): Note[] {
  const error = integration.error ?? Infinity;
  if (converged && error <= CRITERION.logLikError / 2) return [];
  const cause = converged
    ? "The reference's own error in the log-likelihood may be as large as the criterion"
    : "The reference fit did not converge";
  const message = `${cause}, so the errors and the counts that are enough are only a guide.`;
  return [{ code: "rough-reference", message }];
}
