// Lays a report's sections out as plain text.
import type { Block, Facts, Grid, Section } from "../content/blocks.js";
import { printable, widthOf } from "./characters.js";

/** Sentences are wrapped to this width; a grid is as wide as it needs. */
const WIDTH = 80;
const INDENT = "  ";
const GAP = "  ";

export function asText(sections: readonly Section[]): string {
  return sections.map(sectionText).join("\n");
}

function sectionText({ title, blocks }: Section): string {
  const body = blocks.map((block) =>
    blockLines(block)
      .map((line) => `${(INDENT + line).trimEnd()}\n`)
      .join(""),
  );
  return `${printable(title)}\n${body.join("\n")}`;
}

function blockLines(block: Block): string[] {
  switch (block.kind) {
    case "paragraph":
      return wrap(block.text);
    case "code":
      return [printable(block.text)];
    case "list":
      return block.items.flatMap((item) => wrap(item, "- "));
    case "facts":
      return factLines(block);
    case "grid":
      return gridLines(block);
  }
}

function factLines({ entries }: Facts): string[] {
  const labels = entries.map(([label]) => printable(label));
  const width = widest(labels);
  return entries.flatMap(([, value], i) =>
    wrap(value, labels[i] + padding(labels[i], width) + GAP),
  );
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
  return cells.map((row) => row.map(pad).join(GAP));
}

/** Breaks text at spaces. Later lines hang under the end of `lead`. */
function wrap(text: string, lead = ""): string[] {
  const [first, ...words] = text.split(/[ \n\t]+/).map(printable);
  const lines = [lead + first];
  for (const word of words) {
    const longer = `${lines[lines.length - 1]} ${word}`;
    if (widthOf(INDENT + longer) <= WIDTH) lines[lines.length - 1] = longer;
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
