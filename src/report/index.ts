import { sectionsOf } from "./content/index.js";
import type { Result } from "./result.js";
import { upgraded } from "./saved/upgrade.js";
import { asText } from "./text/layout.js";

export { htmlReport, type HtmlOptions } from "./html/index.js";
export type { Result } from "./result.js";
export { readResult } from "./saved/read.js";

/**
 * Formats a result as the text that the command prints.
 *
 * @param result The result of an analysis, or one opened by `readResult`.
 * @param options With `details: true`, every table is given, as with --details.
 * @example
 * import { fit } from "mixcheck";
 * import { textReport } from "mixcheck/report";
 * import { readTable } from "mixcheck/files";
 * import { readFile } from "node:fs/promises";
 *
 * const data = await readTable(await readFile("examples/data/toenail.csv"));
 * const formula = "outcome ~ time + (1 | id)";
 * const model = fit(data, { formula, family: "binomial" });
 * console.log(textReport({ schema: 1, fit: model, contrasts: [] }));
 */
export function textReport(
  result: Result,
  options: { details?: boolean } = {},
): string {
  return asText(sectionsOf(upgraded(result), { details: options.details }));
}
