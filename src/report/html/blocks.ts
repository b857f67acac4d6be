// Lays a report's blocks out as HTML.
import type { Block, Facts, Grid } from "../content/blocks.js";
import { type Content, type Markup, markup } from "./markup.js";

const FOOTNOTE = /^\[\d+\] /;
/** Matches a flag, and its value if that is quoted or ends in a number. */
const FLAG = /((?<![^ (])--[a-z][a-z-]*(?: (?:"[^"]*"|[a-z]*[:=]?\d+\b))?)/;

/** `title` names a table for those who cannot see the heading above it. */
export function blockMarkup(block: Block, title: string): Markup {
  switch (block.kind) {
    case "paragraph":
      return markup`<p>${block.text}</p>\n`;
    case "code":
      return markup`<pre><code>${block.text}</code></pre>\n`;
    case "list":
      return markup`<ul>${block.items.map(itemMarkup)}</ul>\n`;
    case "facts":
      return factsMarkup(block);
    case "grid":
      return gridMarkup(block, title);
  }
}

function itemMarkup(item: string): Markup {
  return FOOTNOTE.test(item)
    ? markup`<li class="footnote">${item}</li>`
    : markup`<li>${prose(item)}</li>`;
}

/**
 * Formats the flags in a sentence as code, so that it is clear what to copy.
 */
function prose(text: string): Content {
  return text.split(FLAG).map((piece, i) => {
    if (i % 2 === 0) return piece;
    const [flag] = piece.split(" ");
    return markup`<code><span>${flag}</span>${piece.slice(flag.length)}</code>`;
  });
}

function factsMarkup({ entries }: Facts): Markup {
  if (entries.every(([, , outcome]) => outcome)) {
    return markup`<dl class="outcomes">${entries.map(outcomeMarkup)}</dl>\n`;
  }
  const pairs = entries.map(
    ([label, value]) => markup`<dt>${label}</dt><dd>${prose(value)}</dd>`,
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
  const body = rows.map((row, r) => {
    const [label, ...cells] = row.map((text, i) => ({ text, ...columns[i] }));
    const span = label.text || r === 0 ? spanOf(rows, r) : 0;
    const header = span
      ? markup`<th scope="row" rowspan="${span}" class="${label.align}">${label.text}</th>`
      : "";
    const data = cells.map(
      ({ text, align }) => markup`<td class="${align}">${text}</td>`,
    );
    return markup`<tr>${header}${data}</tr>\n`;
  });
  return markup`<div class="table" role="group" aria-label="${title}" tabindex="0"><table>
<thead><tr>${head}</tr></thead>
<tbody>${body}</tbody>
</table></div>\n`;
}

/**
 * The number of rows that a row's label spans: its own and the unlabelled rows
 * after it.
 */
function spanOf(rows: Grid["rows"], first: number): number {
  let next = first + 1;
  while (next < rows.length && !rows[next][0]) next++;
  return next - first;
}
