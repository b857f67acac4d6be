// The report as HTML: no script, and nothing fetched.
import { code, type Section } from "../content/blocks.js";
import { sectionsOf } from "../content/index.js";
import type { Figure } from "../plots/figure.js";
import { figuresOf } from "../plots/index.js";
import { byKind, type Result } from "../result.js";
import { blockMarkup } from "./blocks.js";
import { figureMarkup } from "./figures.js";
import { type Markup, markup } from "./markup.js";
import { STYLE } from "./style.js";

/** What a result does not record about how it was made. */
export interface HtmlOptions {
  /** The name of the data or of the scenario, for the title. */
  name?: string;
  /** The command that gives this result. */
  command?: string;
}

/** A whole, self-contained HTML document. */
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
<body><main>${article(result, options)}</main></body>
</html>
`.source;
}

/** Shows the report in the shadow root of `host`, in place of any earlier one. */
export function showReport(
  host: HTMLElement,
  result: Result,
  options: HtmlOptions = {},
): void {
  const root = host.shadowRoot ?? host.attachShadow({ mode: "open" });
  root.innerHTML = markup`${STYLE}${article(result, options)}`.source;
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
  const { command } = options;
  const sections = sectionsOf(result);
  if (command) sections.push({ title: "Command", blocks: [code(command)] });
  const formula =
    "fit" in result ? markup`<p><code>${result.fit.formula}</code></p>` : "";
  return markup`<article class="report">
<header><h1>${titleOf(result, options)}</h1>${formula}</header>
${sectionsMarkup(sections, figuresOf(result))}</article>`;
}

function sectionsMarkup(sections: Section[], figures: Figure[]): Markup[] {
  let number = 0;
  return sections.map(({ title, blocks, figures: ids = [] }) => {
    const own = ids.flatMap((id) => figures.filter((each) => each.id === id));
    return markup`<section>
<h2>${title}</h2>
${blocks.map((block) => blockMarkup(block, title))}${own.map((each) => figureMarkup(each, ++number))}</section>\n`;
  });
}
