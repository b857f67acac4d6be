// Lays a report's blocks out as HTML.
import type { Block, Facts, Grid } from "../content/blocks.js";
import { type Markup, markup } from "./markup.js";

/** `title` names a table for those who cannot see the heading above it. */
export function blockMarkup(block: Block, title: string): Markup {
  switch (block.kind) {
    case "paragraph":
      return markup`<p>${block.text}</p>\n`;
    case "code":
      return markup`<pre><code>${block.text}</code></pre>\n`;
    case "list":
      return markup`<ul>${block.items.map((item) => markup`<li>${item}</li>`)}</ul>\n`;
    case "facts":
      return factsMarkup(block);
    case "grid":
      return gridMarkup(block, title);
  }
}

function factsMarkup({ entries }: Facts): Markup {
  if (entries.every(([, , outcome]) => outcome)) {
    return markup`<dl class="outcomes">${entries.map(outcomeMarkup)}</dl>\n`;
  }
  const pairs = entries.map(
    ([label, value]) => markup`<dt>${label}</dt><dd>${value}</dd>`,
  );
  return markup`<dl>${pairs}</dl>\n`;
}

/** A remark in brackets is set apart from the answer. */
function outcomeMarkup([label, value, outcome]: Facts["entries"][0]): Markup {
  const [, answer = value, remark] = /^(.*) \((.*)\)$/.exec(value) ?? [];
  const said =
    outcome === "open"
      ? value
      : markup`<b>${answer}</b><small>${remark}</small>`;
  return markup`<div class="${outcome}"><dt>${label}</dt><dd>${said}</dd></div>`;
}

/** A wide table scrolls within its own box, which the keyboard can reach. */
function gridMarkup({ columns, rows }: Grid, title: string): Markup {
  const head = columns.map(({ title, align }) =>
    title
      ? markup`<th scope="col" class="${align}">${title}</th>`
      : markup`<td></td>`,
  );
  const cell = (text: string, i: number): Markup =>
    i === 0 && text
      ? markup`<th scope="row" class="${columns[i].align}">${text}</th>`
      : markup`<td class="${columns[i].align}">${text}</td>`;
  const body = rows.map(
    (row) =>
      markup`<tr${row[0] ? "" : markup` class="continued"`}>${row.map(cell)}</tr>\n`,
  );
  return markup`<div class="table" role="group" aria-label="${title}" tabindex="0"><table>
<thead><tr>${head}</tr></thead>
<tbody>${body}</tbody>
</table></div>\n`;
}
