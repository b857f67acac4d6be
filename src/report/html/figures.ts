// Lays a figure out: its caption, its legend and its panels.
import { drawKey, drawPanel, type Size } from "../plots/draw.js";
import type { Figure, Key, Panel } from "../plots/figure.js";
import { type Content, type Markup, markup } from "./markup.js";
import { svgMarkup } from "./svg.js";

export function figureMarkup(figure: Figure, number: number): Markup {
  const { id, title, reading, legend, panels, axes } = figure;
  const sizes = sizesOf(figure);
  const drawn = panels.flatMap((panel, i) =>
    sizes.map((size) =>
      panelMarkup(panel, size, `clip-${number}-${i}-${size}`),
    ),
  );
  return markup`<figure data-figure="${id}">
<figcaption><b>Figure ${number}. ${title}.</b> ${reading}</figcaption>
<ul class="legend">${legend.map(keyMarkup)}</ul>
${axisLabel("y", axes?.y)}<div class="panels ${sizes[0]}">${drawn}</div>${axisLabel("x", axes?.x)}
</figure>\n`;
}

/**
 * A single panel is drawn at two sizes, so that its labels stay legible on a
 * phone.
 */
function sizesOf({ small, panels }: Figure): Size[] {
  if (small) return ["quarter"];
  return panels.length === 1 ? ["whole", "half"] : ["half"];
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
