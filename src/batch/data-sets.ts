import { type Data, Table, toTable } from "../data/table.js";
import { InputError } from "../errors.js";
import type { Job } from "./analysis.js";
import { type BatchFailure, failureOf } from "./result.js";

/** Data sets taken from one table. They can be iterated more than once. */
export interface DataSets {
  readonly total: number;
  jobs(): Iterable<Job>;
}

export type DataStream = Iterable<Data> | AsyncIterable<Data>;

/**
 * Distinguishes many data sets from a single one, which is also iterable if it
 * is an array of rows.
 */
function isStream(data: Data | DataStream): data is DataStream {
  if (Array.isArray(data)) return data.length === 0 || data.some(isDataSet);
  const value = Object(data) as object;
  return Symbol.iterator in value || Symbol.asyncIterator in value;
}

function isDataSet(item: unknown): boolean {
  if (Array.isArray(item) || item instanceof Table) return true;
  const [first] = Object.values(item ?? {});
  return Array.isArray(first) || ArrayBuffer.isView(first);
}

/** Each data set is copied as it arrives, so its source may reuse its arrays. */
export async function* streamJobs(
  stream: Data | DataStream,
  usedIn: (table: Table) => string[],
): AsyncGenerator<Job | BatchFailure> {
  if (!isStream(stream)) {
    throw new InputError(
      'A batch needs the option "by" or "responses", or else an iterable of data sets.',
    );
  }
  let count = 0;
  for await (const data of stream) yield jobOf(String(++count), data, usedIn);
}

function jobOf(
  by: string,
  data: Data,
  usedIn: (table: Table) => string[],
): Job | BatchFailure {
  try {
    const table = toTable(data);
    return { by, table: table.pack(usedIn(table)) };
  } catch (error) {
    return failureOf(by, error);
  }
}
