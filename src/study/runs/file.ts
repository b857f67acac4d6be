// A runs file has a header line that identifies the study, and then one line
// per run.
import * as z from "zod";
import { InputError } from "../../errors.js";
import { at } from "../scenario/place.js";
import type { CheckedScenario } from "../scenario/schema.js";
import type { Shard } from "./run-table.js";
import { RUN, type Run } from "./record.js";
import { readStudy } from "./simulate.js";

const KIND = "mixcheck-runs";
const NEWLINE = 10;

export interface Header {
  /**
   * The version of mixcheck. Another version may simulate or test differently.
   */
  readonly version: string;
  readonly shard: Shard;
  readonly scenario: CheckedScenario;
}

export interface RunsFile extends Header {
  readonly name: string;
  readonly runs: Run[];
  /**
   * The length in bytes, excluding a last line left unfinished by an
   * interruption.
   */
  readonly intact: number;
}

const HEADER = z.object({
  schema: z.number(),
  kind: z.literal(KIND),
  version: z.string(),
  shard: z
    .object({ index: z.int().min(1), count: z.int() })
    .refine(({ index, count }) => index <= count),
  scenario: z.unknown(),
});

export function headerLine({ version, shard, scenario }: Header): string {
  return lineOf({ schema: 1, kind: KIND, version, shard, scenario });
}

export function lineOf(record: object): string {
  return `${JSON.stringify(record)}\n`;
}

export function parseRunsFile(name: string, bytes: Uint8Array): RunsFile {
  const lines = wholeLines(bytes);
  const header = HEADER.safeParse(lines.next().value).data;
  if (!header) {
    throw new InputError(`"${name}" is not a file of a study's runs.`);
  }
  if (header.schema !== 1) {
    throw new InputError(
      `"${name}" has schema ${header.schema}, and this mixcheck reads schema 1.`,
    );
  }
  const runs = Array.from(lines, (value, i) => {
    if (RUN.safeParse(value).success) return value as Run;
    throw new InputError(
      `Line ${i + 2} of "${name}" is damaged. Delete that line, and resume the study to make its run again.`,
    );
  });
  const { scenario } = at(`"${name}"`, () => readStudy(header.scenario));
  return {
    ...header,
    scenario,
    name,
    runs,
    intact: bytes.lastIndexOf(NEWLINE) + 1,
  };
}

/** Each finished line's value, or undefined where it is not JSON. */
function* wholeLines(bytes: Uint8Array): Generator<unknown, undefined> {
  const decoder = new TextDecoder();
  for (let start = 0, end; (end = bytes.indexOf(NEWLINE, start)) >= 0;) {
    const line = decoder.decode(bytes.subarray(start, end));
    start = end + 1;
    try {
      yield JSON.parse(line);
    } catch {
      yield undefined;
    }
  }
}

/** How two files' studies differ, as the end of a sentence; "" if they do not. */
export function mismatch(found: Header, wanted: Header): string {
  const keys = Object.keys(wanted.scenario) as (keyof CheckedScenario)[];
  const differing = keys.filter(
    (key) =>
      key !== "description" &&
      key !== "$schema" &&
      lineOf([found.scenario[key]]) !== lineOf([wanted.scenario[key]]),
  );
  if (differing.length > 0) {
    return `its scenario differs in ${differing.join(", ")}`;
  }
  const { index, count } = found.shard;
  return count === wanted.shard.count
    ? ""
    : `it is shard ${index}/${count}, not one of ${wanted.shard.count}`;
}
