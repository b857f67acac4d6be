import {
  type BatchFailure,
  type BatchRecord,
  isFailure,
} from "../batch/result.js";
import type { BatchOptions } from "../batch/run.js";
import { FitError, InputError } from "../errors.js";
import { paragraph, type Section, section } from "../report/content/blocks.js";
import { printable, printableJson } from "../report/text/characters.js";
import { asText } from "../report/text/layout.js";
import { counted, withCommas } from "../wording.js";
import { print, printMessage } from "./output.js";
import { ProgressBar } from "./progress.js";
import type { RowsFile } from "./rows.js";

/** Prints each record as it comes: a line of JSON, or a report under a heading. */
export async function printBatch<Result extends object>(
  start: (options: BatchOptions) => AsyncIterable<BatchRecord<Result>>,
  sectionsOf: (result: Result) => Section[],
  { by, responses, workers, json }: BatchOptions & { json?: boolean },
  rowsFile: RowsFile,
): Promise<void> {
  const bar = new ProgressBar();
  const textOf = (record: BatchRecord<Result>): string => {
    if (json) return `${printableJson(record)}\n`;
    const heading = printable(`${by ?? "response"} = ${record.by}`);
    const sections = isFailure(record)
      ? section("Failed", paragraph(record.error.message))
      : sectionsOf(record);
    return `=== ${heading} ===\n\n${asText(sections)}\n`;
  };
  const failures = new FailureCounter();
  try {
    const onProgress = bar.update;
    for await (const record of start({ by, responses, workers, onProgress })) {
      failures.add(record);
      if (process.stdout.isTTY) bar.clear();
      await rowsFile.saveAndShow(record, (rest) => print(textOf(rest)));
    }
  } finally {
    bar.clear();
  }
  failures.report();
}

/** Counts failures, so that they are not overlooked in a long output. */
class FailureCounter {
  private total = 0;
  private failed = 0;
  private first: BatchFailure | undefined;

  add(record: object): void {
    this.total++;
    if (!isFailure(record)) return;
    this.failed++;
    this.first ??= record;
  }

  /** Reports the failures. It throws only if every data set failed. */
  report(): void {
    const { total, failed, first } = this;
    if (!first) return;
    const message = `${withCommas(failed)} of ${counted(total, "data set")} failed. The first was "${first.by}": ${first.error.message}`;
    if (failed < total) return printMessage(`mixcheck: ${message}`);
    throw new (first.error.code === "input" ? InputError : FitError)(message);
  }
}
