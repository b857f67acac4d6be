import { type PackedTable, Table } from "../data/table.js";
import { buildModel } from "../model/build.js";
import type { Model } from "../model/model.js";
import type { Specification } from "../model/options.js";
import type { Note } from "../note.js";
import type { Task } from "../parallel/task.js";
import { type BatchFailure, type BatchRecord, failureOf } from "./result.js";

/** What a batch does with each model. Its `Extra` options are plain data. */
export interface Analysis<Extra, Result> {
  readonly name: string;
  readonly slow: boolean;
  /** The columns that the analysis needs in addition to the model's. */
  columns(table: Table, extra: Extra): string[];
  /** Throws any error of `run` that can be detected without fitting. */
  check(model: Model, extra: Extra): void;
  run(model: Model, extra: Extra): Result | Promise<Result>;
  /** Adds a note about the batch to one of its results. */
  withNote(result: Result, note: Note): Result;
}

interface Setup<Extra> {
  readonly specification: Specification;
  readonly extra: Extra;
}

export interface Job {
  readonly by: string;
  readonly table: PackedTable;
  /** Present when the data sets differ only in their response. */
  readonly formula?: string;
}

export function taskOf<Extra, Result>(
  analysis: Analysis<Extra, Result>,
): Task<Setup<Extra>, Job | BatchFailure, BatchRecord<Result>> {
  return {
    name: analysis.name,
    slow: analysis.slow,
    prepare({ specification, extra }) {
      const modelOf = modelBuilder(specification);
      return async (job) => {
        if ("error" in job) return job;
        try {
          const result = await analysis.run(modelOf(job), extra);
          return { schema: 1, by: job.by, ...result };
        } catch (error) {
          return failureOf(job.by, error);
        }
      };
    },
  };
}

/**
 * Builds each job's model. With many responses, the design of the one with the
 * most complete rows so far is reused.
 */
function modelBuilder(specification: Specification): (job: Job) => Model {
  let mostComplete: Model | undefined;
  return ({ table, formula }) => {
    const data = Table.unpack(table);
    if (formula === undefined) return buildModel(data, specification);
    const model = buildModel(data, { ...specification, formula }, mostComplete);
    if (model.table.rowCount > (mostComplete?.table.rowCount ?? 0)) {
      mostComplete = model;
    }
    return model;
  };
}
