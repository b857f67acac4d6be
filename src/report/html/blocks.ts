// Lays a report's blocks out as HTML.
import { capitalised } from "../../wording.js";
import {
  type Block,
  type Checklist,
  type ChecklistItem,
  type Facts,
  type Grid,
  OUTCOME_WORDS,
} from "../content/blocks.js";
import { type Content, type Markup, markup } from "./markup.js";

const FOOTNOTE = /^\[\d+\] /;
/** Matches a flag, and its value if that is quoted, ends in a number or ends a sentence. */
const FLAG =
  /((?<![^ (])--[a-z][a-z-]*(?: (?:"[^"]*"|[a-z]*[:=]?\d+\b|[a-z-]+(?=\.(?: |$))))?)/;

/** `title` names a table for those who cannot see the heading above it. */
export function blockMarkup(block: Block, title: string): Markup {
  switch (block.kind) {
    case "paragraph":
      return markup`<p>${block.text}</p>\n`;
    case "quotation":
      return markup`<blockquote>${block.text}</blockquote>\n`;
    case "checklist":
      return checklistMarkup(block);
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
  const pairs = entries.map(
    ([label, value]) => markup`<dt>${label}</dt><dd>${prose(value)}</dd>`,
  );
  return markup`<dl>${pairs}</dl>\n`;
}

function checklistMarkup({ groups }: Checklist): Markup {
  const lists = groups.map(
    ({ title, items }) =>
      markup`<div><h3>${title}</h3><ul>${items.map(checkedMarkup)}</ul></div>`,
  );
  return markup`<div class="checklist">${lists}</div>\n`;
}

function checkedMarkup({ text, outcome, remark }: ChecklistItem): Markup {
  const word = capitalised(OUTCOME_WORDS[outcome]);
  return markup`<li class="${outcome}">${text} <small><b>${word}${remark && ":"}</b> ${prose(remark)}</small></li>`;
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
      ({ text, align }) =>
        markup`<td class="${align}">${align === "right" ? numberMarkup(text) : text}</td>`,
    );
    return markup`<tr>${header}${data}</tr>\n`;
  });
  return markup`<div class="table" role="group" aria-label="${title}" tabindex="0"><table>
<thead><tr>${head}</tr></thead>
<tbody>${body}</tbody>
</table></div>\n`;
}

/** On a phone, a standard error in brackets goes under its estimate. */
function numberMarkup(text: string): Content {
  const [, estimate, error] = /^(\S+ )(\(.*)$/.exec(text) ?? [];
  return error ? markup`${estimate}<span>${error}</span>` : text;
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
