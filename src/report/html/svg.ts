// Writes out what Plot drew. A document's own serialiser would differ between
// Node and browsers, and would escape by rules that are not ours.
import { type Content, type Markup, markup } from "./markup.js";

const TEXT_NODE = 3;
/** The report's style sheet and a panel's description stand in for these. */
const LEFT_OUT = /^(?:class|aria-.*)$/;
const GEOMETRY = /^(?:d|transform|[cr]?[xy][12]?|width|height)$/;

/** `id` is unique in the report. Without a description it is a decoration. */
export function svgMarkup(
  svg: Element,
  id: string,
  description?: string,
): Markup {
  const label = description
    ? markup`role="img" aria-label="${description}"`
    : markup`aria-hidden="true"`;
  const viewBox = svg.getAttribute("viewBox") ?? "";
  return markup`<svg viewBox="${viewBox}" ${label}>${childrenOf(svg, id)}</svg>`;
}

function childrenOf(parent: Element, id: string): Content {
  return Array.from(parent.childNodes, (node) =>
    node.nodeType === TEXT_NODE
      ? (node.textContent ?? "")
      : elementMarkup(node as Element, id),
  );
}

function elementMarkup(element: Element, id: string): Content {
  const name = element.localName.toLowerCase();
  if (name === "style") return "";
  const attributes = Array.from(element.attributes)
    .filter(({ name }) => !LEFT_OUT.test(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map(({ name, value }) => markup` ${name}="${settled(name, value, id)}"`);
  return markup`<${name}${attributes}>${childrenOf(element, id)}</${name}>`;
}

/** Plot numbers its clip paths as it goes, and gives more digits than show. */
function settled(name: string, value: string, id: string): string {
  if (!GEOMETRY.test(name)) return value.replace(/plot-clip-\d+/, id);
  return value.replace(/-?\d+\.\d+(?:e-\d+)?/g, (number) =>
    String(Number(Number(number).toFixed(2))),
  );
}
