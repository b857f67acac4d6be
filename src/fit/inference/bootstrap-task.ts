// Inference whose bootstrap replicates are spread over the worker pool.
import { type PackedTable, Table } from "../../data/table.js";
import { buildModel } from "../../model/build.js";
import type { Specification } from "../../model/options.js";
import { range } from "../../numeric/vector.js";
import { runTask } from "../../parallel/pool.js";
import type { Task } from "../../parallel/task.js";
import type { WorkOptions } from "../../parallel/work.js";
import { type Estimate, startAt } from "../estimate.js";
import type { Start } from "../search/start.js";
import { drawReplicate, type Replicate } from "./bootstrap.js";
import { infer } from "./infer.js";
import { checkInference, type InferenceSettings } from "./options.js";
import type { Inference } from "./result.js";

interface Setup {
  readonly table: PackedTable;
  readonly specification: Specification;
  readonly start: Start;
  readonly settings: InferenceSettings;
}

export const intervalTask: Task<Setup, number, Replicate | undefined> = {
  name: "bootstrap intervals",
  prepare({ table, specification, start, settings }) {
    const model = buildModel(Table.unpack(table), specification);
    return (number) => drawReplicate(model, start, settings, number);
  },
};

/** Gives what `infer` gives, and reports its progress. */
export async function inferWithWorkers(
  fit: Estimate,
  settings: InferenceSettings,
  { workers, signal, onProgress }: WorkOptions,
): Promise<Inference> {
  const total = settings.replicates;
  if (total === 0) return infer(fit, settings);
  const { table, columnNames, specification } = fit.model;
  checkInference(fit.model, settings);
  const setup = {
    table: table.pack(columnNames),
    specification,
    start: startAt(fit),
    settings,
  };
  const replicates: (Replicate | undefined)[] = [];
  const drawn = runTask(intervalTask, setup, range(total), { workers, signal });
  for await (const replicate of drawn) {
    const done = replicates.push(replicate);
    onProgress?.({ stage: intervalTask.name, done, total });
  }
  return infer(fit, settings, (number) => replicates[number]);
}
