import { type Data, Table, toTable } from "../data/table.js";
import { InputError } from "../errors.js";
import { parseFormula } from "../formula/parse.js";
import { buildModel, modelColumns } from "../model/build.js";
import type { Model } from "../model/model.js";
import {
  type FitOptions,
  type Specification,
  specify,
} from "../model/options.js";
import { runTask } from "../parallel/pool.js";
import type { WorkOptions } from "../parallel/work.js";
import { workerNotes } from "../parallel/worker-group.js";
import { type Analysis, taskOf } from "./analysis.js";
import { splitBy } from "./by-column.js";
import { type DataSets, type DataStream, streamJobs } from "./data-sets.js";
import { splitResponses } from "./responses.js";
import { type BatchRecord, isFailure } from "./result.js";

/** With neither `by` nor `responses`, the data are an iterable of data sets. */
export interface BatchOptions extends WorkOptions {
  /**
   * A column to split the data by. The rows with each value form one data set.
   */
  by?: string;
  /**
   * Column names, or patterns such as `gene*`. Each column in turn is the
   * response.
   */
  responses?: readonly string[] | string;
}

export async function* runBatch<Extra, Result>(
  analysis: Analysis<Extra, Result>,
  data: Data | DataStream,
  options: FitOptions & BatchOptions,
  extra: Extra,
): AsyncGenerator<BatchRecord<Result>> {
  const { by, responses, workers, onProgress, signal, ...model } = options;
  const specification = specify(model);
  parseFormula(specification.formula);
  const usedIn = (table: Table, formula = specification.formula): string[] => [
    ...modelColumns(table, { ...specification, formula }),
    ...analysis.columns(table, extra),
  ];
  const sets = splitData(data, { ...specification, by, responses }, usedIn);
  if (sets) {
    refuseCommonMistake(sets, specification, (model) =>
      analysis.check(model, extra),
    );
  }
  const jobs = sets?.jobs() ?? streamJobs(data, usedIn);
  const total = sets?.total ?? (Array.isArray(data) ? data.length : Infinity);
  const setup = { specification, extra };
  const records = runTask(taskOf(analysis), setup, jobs, { workers, signal });
  let done = 0;
  let isNoted = false;
  for await (const record of records) {
    onProgress?.({ stage: "data sets", done: ++done, total });
    // One record says that no worker could start: the first after that is known.
    const [note] = isNoted ? [] : workerNotes(workers);
    if (note && !isFailure(record)) {
      isNoted = true;
      yield { ...record, ...analysis.withNote(record, note) };
    } else yield record;
  }
}

function splitData(
  data: Data | DataStream,
  { by, responses, formula }: BatchOptions & { formula: string },
  usedIn: (table: Table, formula?: string) => string[],
): DataSets | undefined {
  if (by === undefined && responses === undefined) return undefined;
  const table = toTable(data as Data);
  if (responses === undefined) return splitBy(table, `${by}`, usedIn(table));
  if (by !== undefined) {
    throw new InputError("Give --by or --responses, not both.");
  }
  return splitResponses(table, responses, formula, (each) =>
    usedIn(table, each),
  );
}

/**
 * Throws if the model is invalid for every data set. Usually it is valid for
 * the first, and the check ends there.
 */
function refuseCommonMistake(
  sets: DataSets,
  specification: Specification,
  check: (model: Model) => void,
): void {
  let first = "";
  for (const job of sets.jobs()) {
    const { formula = specification.formula } = job;
    try {
      return check(
        buildModel(Table.unpack(job.table), { ...specification, formula }),
      );
    } catch (error) {
      if (!(error instanceof InputError)) return;
      first ||= `For the first, "${job.by}": ${error.message}`;
    }
  }
  throw new InputError(`No data set can be analysed. ${first}`);
}
