// Writes the HTML report for `--html FILE`, in addition to what the command
// prints.
import { basename } from "node:path";
import { InputError } from "../errors.js";
import { shellWord } from "../wording.js";
import type { Section } from "../report/content/blocks.js";
import type { Flags } from "../report/flags.js";
import type { Result } from "../report/result.js";
import { JSON_FLAGS } from "./command.js";
import { refuseUnwritable, writeAtomically } from "./files.js";
import { printResult } from "./output.js";

export interface ReportOptions {
  html?: string;
  details?: boolean;
  json?: boolean;
}

export const REPORT_FLAGS: Flags<Omit<ReportOptions, "details">> = {
  html: { value: "FILE", help: "also write the report to this file, as HTML" },
  ...JSON_FLAGS,
};

/** The same for fits and diagnoses, whose text is brief by default. */
export const DETAILED_REPORT_FLAGS: Flags<ReportOptions> = {
  details: { help: "print every table, and a paragraph for a paper" },
  ...REPORT_FLAGS,
};

export function refuseHtmlOfBatch({ html }: ReportOptions): void {
  if (html === undefined) return;
  throw new InputError(
    "--html reports one analysis, so it does not go with --by or --responses. Use --json for a batch.",
  );
}

export type Reporter = <Own extends Result>(
  result: Own,
  sectionsOf: (result: Own) => Section[],
) => Promise<void>;

/**
 * Returns the function that prints and saves a result. Call it before the work,
 * because it checks that the HTML file can be written. The report's title is
 * the name of the first of `files`. It ends with this command, if that is the one
 * that `computes` the result.
 */
export function reporter(
  options: ReportOptions,
  files: readonly string[],
  computes = true,
): Reporter {
  const { html } = options;
  if (html === "-") throw new InputError("--html needs the name of a file.");
  if (html !== undefined) refuseUnwritable(html, files);
  return async (result, sectionsOf) => {
    // The result is printed even if the file cannot be written, and the file is
    // written first in case the pipe is closed.
    try {
      if (html !== undefined) {
        await writeReport(html, result, files[0], computes);
      }
    } finally {
      await printResult(result, sectionsOf, options);
    }
  };
}

async function writeReport(
  path: string,
  result: Result,
  source: string,
  computes: boolean,
): Promise<void> {
  // The plotting libraries are loaded on demand, because that takes longer than
  // many runs.
  const { htmlReport } = await import("../report/html/index.js");
  const name = source === "-" ? undefined : basename(source);
  const command = ["mixcheck", ...process.argv.slice(2)]
    .map(shellWord)
    .join(" ");
  writeAtomically(
    path,
    htmlReport(result, computes ? { name, command } : { name }),
  );
}
