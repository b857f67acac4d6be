import { sectionsOf } from "./content/index.js";
import type { Result } from "./result.js";
import { asText } from "./text/layout.js";

export { htmlReport, type HtmlOptions } from "./html/index.js";
export type { Result } from "./result.js";
export { readResult } from "./saved/read.js";

/** The report as the command prints it. */
export function textReport(result: Result): string {
  return asText(sectionsOf(result));
}
