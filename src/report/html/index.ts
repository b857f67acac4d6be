// The report as HTML: no script, and nothing fetched.
import { sectionsOf } from "../content/index.js";
import type { Result } from "../result.js";
import { blockMarkup } from "./blocks.js";
import { type Markup, markup } from "./markup.js";
import { STYLE } from "./style.js";

/** What a result does not record about how it was made. */
export interface ReportContext {
  /** The name of the data or of the scenario, for the title. */
  name?: string;
  /** The command that gives this result. */
  command?: string;
}

/** A whole, self-contained HTML document. */
export function htmlReport(
  result: Result,
  context: ReportContext = {},
): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${context.name ?? "mixcheck"}</title>
${STYLE}
</head>
<body><main>${article(result, context)}</main></body>
</html>
`.source;
}

/** Shows the report in the shadow root of `host`, in place of any earlier one. */
export function showReport(
  host: HTMLElement,
  result: Result,
  context: ReportContext = {},
): void {
  const root = host.shadowRoot ?? host.attachShadow({ mode: "open" });
  root.innerHTML = markup`${STYLE}${article(result, context)}`.source;
}

function article(result: Result, { name }: ReportContext): Markup {
  const sections = sectionsOf(result).map(
    ({ title, blocks }) =>
      markup`<section><h2>${title}</h2>${blocks.map((block) => blockMarkup(block, title))}</section>`,
  );
  return markup`<article class="report"><h1>${name ?? "mixcheck"}</h1>${sections}</article>`;
}
