// Lays a figure out: its panels, its legend and its caption.
import { sum } from "../../numeric/vector.js";
import { drawKey, drawPanel, type Size } from "../plots/draw.js";
import type { Figure, Key, Panel } from "../plots/figure.js";
import { type Content, type Markup, markup } from "./markup.js";
import { svgMarkup } from "./svg.js";

/** The number of columns in the grid of figures. */
const COLUMNS = 3;

function spanOf(figure: Figure): number {
  const [size] = sizesOf(figure);
  return size === "third" ? Math.min(figure.panels.length, COLUMNS) : COLUMNS;
}

/** Moves figures up into the gaps that wider ones would leave in the grid. */
export function packed(figures: readonly Figure[]): Figure[] {
  const rows: Figure[][] = [];
  for (const figure of figures) {
    const row = rows.find(
      (each) => sum([...each, figure].map(spanOf)) <= COLUMNS,
    );
    if (row) row.push(figure);
    else rows.push([figure]);
  }
  return rows.flat();
}

export function figureMarkup(figure: Figure, number: number): Markup {
  const { id, title, reading, legend, panels, axes } = figure;
  const sizes = sizesOf(figure);
  const drawn = panels.flatMap((panel, i) =>
    sizes.map((size) =>
      panelMarkup(panel, size, `clip-${number}-${i}-${size}`),
    ),
  );
  const keys =
    legend.length > 0
      ? markup`<ul class="legend">${legend.map(keyMarkup)}</ul>`
      : "";
  return markup`<figure data-figure="${id}" class="span-${spanOf(figure)}">
${axisLabel("y", axes?.y)}<div class="panels ${sizes[0]}">${drawn}</div>${axisLabel("x", axes?.x)}
${keys}
<figcaption><b>Figure ${number}. ${title}.</b> ${reading}</figcaption>
</figure>\n`;
}

/** A wide panel is also drawn small, so that its labels stay legible on a phone. */
function sizesOf({ small, wide, panels }: Figure): Size[] {
  if (small) return ["sixth"];
  if (wide && panels.length === 1) return ["wide", "third"];
  // Four to a row leave no panel alone in the last.
  return panels.length % 4 === 0 || panels.length === 7
    ? ["fourth"]
    : ["third"];
}

function keyMarkup(key: Key): Markup {
  return markup`<li>${svgMarkup(drawKey(key), "")}${key.label}</li>`;
}

function axisLabel(axis: "x" | "y", label?: string): Content {
  return label && markup`<p class="axis-${axis}">${label}</p>`;
}

function panelMarkup(panel: Panel, size: Size, id: string): Markup {
  const { title, remark, description } = panel;
  const heading =
    title && markup`<p><b>${title}</b> <span>${remark}</span></p>`;
  const svg = svgMarkup(drawPanel(panel, size), id, description);
  return markup`<div class="panel">${heading}${svg}</div>\n`;
}
