// Lays the sections out with their figures, and folds the appendix away.
import type { FigureId, Section } from "../content/blocks.js";
import type { Figure } from "../plots/figure.js";
import { blockMarkup } from "./blocks.js";
import { figureMarkup, packed } from "./figures.js";
import { type Content, type Markup, markup } from "./markup.js";

export function sectionsMarkup(
  sections: readonly Section[],
  figures: readonly Figure[],
): Markup {
  // A figure is drawn once, in the first section that asks for it.
  const drawn = new Set<Figure>();
  const take = (ids: readonly (FigureId | undefined)[] = []): Markup[] => {
    const own = ids.flatMap((id) => figures.filter((each) => each.id === id));
    return packed(own.filter((each) => !drawn.has(each))).map((each) =>
      figureMarkup(each, drawn.add(each).size),
    );
  };
  const laidOut = (inAppendix: boolean): Content[] =>
    sections
      .filter(({ role }) => (role === "appendix") === inAppendix)
      .map((each) =>
        sectionMarkup(each, take([each.beside]), take(each.figures)),
      );
  const [main, appendix] = [laidOut(false), laidOut(true)];
  if (appendix.length === 0) return markup`${main}`;
  return markup`${main}<details><summary>Appendix: every table and test in full</summary>
${appendix}</details>\n`;
}

function sectionMarkup(
  { title, label, role, outcome, blocks }: Section,
  beside: Markup[],
  below: Markup[],
): Content {
  if (blocks.length + below.length === 0) return "";
  const classes = [role, outcome, beside.length > 0 && "split"].filter(Boolean);
  const name = label ? `${label}: ${title}` : title;
  const heading = markup`<h2>${label && markup`<small>${label}</small> `}${title}</h2>`;
  const gallery =
    below.length > 0 ? markup`<div class="figures">${below}</div>` : "";
  return markup`<section class="${classes.join(" ")}"><div class="text">
${heading}
${blocks.map((block) => blockMarkup(block, name))}</div>${beside}${gallery}</section>\n`;
}
