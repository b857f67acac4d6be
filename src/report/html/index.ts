// The report as HTML: no script, and nothing fetched.
import { code } from "../content/blocks.js";
import { sectionsOf } from "../content/index.js";
import { describeModel } from "../content/model.js";
import { figuresOf } from "../plots/index.js";
import { byKind, type Result } from "../result.js";
import { type Markup, markup } from "./markup.js";
import { upgraded } from "../saved/upgrade.js";
import { sectionsMarkup } from "./sections.js";
import { STYLE } from "./style.js";

/** Details for a report that the result itself does not record. */
export interface HtmlOptions {
  /** The name of the data or of the scenario, for the title. */
  name?: string;
  /** The command that gives this result. */
  command?: string;
  /**
   * The formula that was tried first, if this model was chosen after seeing the data.
   * The paragraph for a paper then says so.
   */
  changedFrom?: string;
}

/**
 * Makes a self-contained HTML document of a result, with its plots.
 *
 * @param result The result of an analysis, or one opened by `readResult`.
 * @param options A name for the title, and the command to show.
 * @example
 * import { fit } from "mixcheck";
 * import { htmlReport } from "mixcheck/report";
 * import { readTable } from "mixcheck/files";
 * import { readFile } from "node:fs/promises";
 *
 * const data = await readTable(await readFile("examples/data/toenail.csv"));
 * const formula = "outcome ~ time + (1 | id)";
 * const model = fit(data, { formula, family: "binomial" });
 * const result = { schema: 1, fit: model, contrasts: [] };
 * console.log(htmlReport(result, { name: "toenail" }));
 */
export function htmlReport(result: Result, options: HtmlOptions = {}): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="generator" content="mixcheck">
<title>${titleOf(result, options)}</title>
${STYLE}
</head>
<body><main>${article(upgraded(result), options)}</main></body>
</html>
`.source;
}

/**
 * Shows the report in the shadow root of `host`, in place of any earlier one.
 *
 * @internal Only the page calls it, and its types need the DOM library.
 */
export function showReport(
  host: HTMLElement,
  result: Result,
  options: HtmlOptions = {},
): ShadowRoot {
  const root = host.shadowRoot ?? host.attachShadow({ mode: "open" });
  root.innerHTML = markup`${STYLE}${article(result, options)}`.source;
  return root;
}

function titleOf(result: Result, { name }: HtmlOptions): string {
  const kind = byKind(result, {
    diagnosis: () => "Mixed-model diagnosis",
    quadrature: () => "Quadrature study",
    study: () => "Study of size and power",
    limit: () => "Limits under a wrong model",
    fit: () => "Mixed-model fit",
  });
  return name ? `${kind}: ${name}` : kind;
}

function article(result: Result, options: HtmlOptions): Markup {
  const { command, changedFrom } = options;
  const sections = sectionsOf(result, { details: true, changedFrom });
  if (command) {
    const role = sections.at(-1)?.role === "appendix" ? "appendix" : undefined;
    sections.push({ title: "Command", role, blocks: [code(command)] });
  }
  const model =
    "fit" in result
      ? markup`<p><code>${result.fit.formula}</code> ${describeModel(result.fit)}</p>`
      : "";
  return markup`<article class="report">
<header><h1>${titleOf(result, options)}</h1>${model}</header>
${sectionsMarkup(sections, figuresOf(result))}</article>`;
}
