// Serialises the SVG that Plot drew. The DOM's serialiser differs between Node
// and browsers, and escapes text differently from the rest of the report.
import { type Content, type Markup, markup } from "./markup.js";

const TEXT_NODE = 3;
/**
 * These attributes are dropped, because the report has its own style sheet and
 * descriptions.
 */
const LEFT_OUT = /^(?:class|aria-.*)$/;
const GEOMETRY = /^(?:d|transform|[cr]?[xy][12]?|width|height)$/;

/**
 * `id` must be unique in the report. An image without a description is hidden
 * from screen readers.
 */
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
    .map(
      ({ name, value }) =>
        markup` ${name}="${normaliseAttribute(name, value, id)}"`,
    );
  return markup`<${name}${attributes}>${childrenOf(element, id)}</${name}>`;
}

/**
 * Makes an attribute reproducible and short, by replacing Plot's running
 * clip-path numbers and rounding coordinates.
 */
function normaliseAttribute(name: string, value: string, id: string): string {
  if (!GEOMETRY.test(name)) return value.replace(/plot-clip-\d+/, id);
  return value.replace(/-?\d+\.\d+(?:e-\d+)?/g, (number) =>
    String(Number(Number(number).toFixed(2))),
  );
}
