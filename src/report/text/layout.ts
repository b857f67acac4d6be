// Lays a report's sections out as plain text.
import {
  type Block,
  checklistEntry,
  type Facts,
  type Grid,
  type Section,
} from "../content/blocks.js";
import { printable, widthOf } from "./characters.js";

const WIDTH = 80;
/**
 * Beyond this width, a table wraps its last column of text, or continues its
 * numeric columns below.
 */
const GRID_WIDTH = 100;
/** What is in quotes stays on one line, so that it can be copied. */
const WORD = /(?:"[^"\n]*"|[^ \n\t])+/g;
const INDENT = "  ";
const GAP = "  ";

export function asText(sections: readonly Section[]): string {
  return sections
    .filter(({ blocks, figures }) => blocks.length > 0 || !figures)
    .map(sectionText)
    .join("\n");
}

/** The opening sections are set tight, so that they fit a terminal's screen. */
function sectionText({ title, label, role, blocks }: Section): string {
  const isTight =
    role === "verdict" || role === "finding" || role === "estimates";
  const body = blocks.map((block) =>
    (role === "finding" && block.kind === "facts"
      ? runInLines(block)
      : blockLines(block)
    )
      .map((line) => `${(INDENT + line).trimEnd()}\n`)
      .join(""),
  );
  const heading = wrap(label ? `${label}: ${title}` : title).join("\n");
  return `${heading}\n${body.join(isTight ? "" : "\n")}`;
}

function runInLines({ entries }: Facts): string[] {
  return entries.flatMap(([label, value]) =>
    wrap(`${label.replace(/\w$/, "$&:")} ${value}`, "- "),
  );
}

function blockLines(block: Block): string[] {
  switch (block.kind) {
    case "paragraph":
    case "quotation":
      return wrap(block.text);
    case "code":
      return [printable(block.text)];
    case "list":
      return block.items.flatMap((item) => wrap(item, "- "));
    case "facts":
      return factLines(block);
    case "checklist":
      return factLines({
        entries: block.groups.flatMap(({ items }) => items.map(checklistEntry)),
      });
    case "grid":
      return panelsOf(block).flatMap((panel, i) => [
        ...(i > 0 ? [""] : []),
        ...gridLines(panel),
      ]);
  }
}

function factLines({ entries }: Pick<Facts, "entries">): string[] {
  const labels = entries.map(([label]) => printable(label));
  const width = widest(labels);
  return entries.flatMap(([, value], i) =>
    wrap(value, labels[i] + padding(labels[i], width) + GAP),
  );
}

/**
 * Splits a wide table of numbers into narrower ones, repeating the row labels.
 */
function panelsOf(grid: Grid): Grid[] {
  const { columns, rows } = grid;
  const labelled = columns.every(
    ({ align }, i) => (align === "left") === (i === 0),
  );
  const keep = (wanted: (i: number) => boolean): Grid => ({
    kind: "grid",
    columns: columns.filter((_, i) => wanted(i)),
    rows: rows.map((row) => row.filter((_, i) => wanted(i))),
  });
  const fits = (panel: Grid): boolean =>
    INDENT.length + widest(gridLines(panel)) <= GRID_WIDTH;
  if (!labelled || fits(grid)) return [grid];
  const end = columns.findLastIndex((_, last) => fits(keep((i) => i <= last)));
  if (end < 1) return [grid];
  return [keep((i) => i <= end), ...panelsOf(keep((i) => i === 0 || i > end))];
}

function gridLines({ columns, rows }: Grid): string[] {
  const cells = [columns.map(({ title }) => title), ...rows].map((row) =>
    row.map(printable),
  );
  const widths = columns.map((_, i) => widest(cells.map((row) => row[i])));
  const pad = (cell: string, i: number): string =>
    columns[i].align === "left"
      ? cell + padding(cell, widths[i])
      : padding(cell, widths[i]) + cell;
  const last = columns.length - 1;
  return cells.flatMap((row) => {
    const padded = row.map(pad);
    const line = padded.join(GAP).trimEnd();
    if (
      columns[last].align === "right" ||
      widthOf(INDENT + line) <= GRID_WIDTH
    ) {
      return line;
    }
    return wrap(row[last], padded.with(last, "").join(GAP), GRID_WIDTH);
  });
}

/** Breaks text at spaces. Later lines are indented by the width of `lead`. */
function wrap(text: string, lead = "", width = WIDTH): string[] {
  const [first = "", ...words] = (text.match(WORD) ?? []).map(printable);
  const lines = [lead + first];
  for (const word of words) {
    const longer = `${lines[lines.length - 1]} ${word}`;
    if (widthOf(INDENT + longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(" ".repeat(widthOf(lead)) + word);
  }
  return lines;
}

function widest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, widthOf(text)), 0);
}

function padding(text: string, width: number): string {
  return " ".repeat(width - widthOf(text));
}
