// A figure of the report as a file of its own: SVG, or PNG for print.
import { BLACK, PAPER } from "../../report/plots/styles.js";

const NAMESPACE = "http://www.w3.org/2000/svg";
const MARGIN = 10;
/** At this many pixels to each of the screen's, a figure prints at about 300 dpi. */
const PNG_SCALE = 3;

function svgElement(name: string, attributes: object): SVGElement {
  const created = document.createElementNS(NAMESPACE, name);
  for (const [key, value] of Object.entries(attributes)) {
    created.setAttribute(key, String(value));
  }
  return created;
}

/** Copies the panels, their titles and the legend to where they lie on the page. */
export function figureSvg(figure: HTMLElement): string {
  const frame = figure.getBoundingClientRect();
  const caption = figure.querySelector("figcaption") as HTMLElement;
  const width = Math.ceil(frame.width) + 2 * MARGIN;
  const height =
    Math.ceil(caption.getBoundingClientRect().top - frame.top) + 2 * MARGIN;
  const root = svgElement("svg", {
    width,
    height,
    viewBox: `${-MARGIN} ${-MARGIN} ${width} ${height}`,
    color: BLACK,
    fill: BLACK,
    "font-family": "Helvetica, Arial, sans-serif",
  });
  root.append(
    svgElement("rect", { x: -MARGIN, y: -MARGIN, width, height, fill: PAPER }),
    ...[...figure.querySelectorAll("svg")].flatMap((svg) =>
      drawingOf(svg, frame),
    ),
    ...[
      ...figure.querySelectorAll(".panel p > *, [class^=axis], .legend li"),
    ].flatMap((holder) => labelOf(holder, frame)),
  );
  return new XMLSerializer().serializeToString(root);
}

function drawingOf(svg: SVGSVGElement, frame: DOMRect): SVGElement[] {
  const { left, top, width } = svg.getBoundingClientRect();
  if (width === 0) return [];
  const group = svgElement("g", {
    transform: `translate(${left - frame.left},${top - frame.top}) scale(${width / svg.viewBox.baseVal.width})`,
    "font-size": getComputedStyle(svg).fontSize,
    "text-anchor": "middle",
  });
  group.append(...svg.cloneNode(true).childNodes);
  return [group];
}

function labelOf(holder: Element, frame: DOMRect): SVGElement[] {
  const words = holder.lastChild;
  if (!words) return [];
  const range = new Range();
  range.selectNode(words);
  const [line] = range.getClientRects();
  if (!line) return [];
  const { fontSize, fontWeight } = getComputedStyle(holder);
  const text = svgElement("text", {
    x: line.left - frame.left,
    y: line.top - frame.top + 0.8 * line.height,
    "font-size": fontSize,
    "font-weight": fontWeight,
  });
  text.textContent = words.textContent;
  return [text];
}

export async function figurePng(figure: HTMLElement): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(figureSvg(figure))}`;
  await image.decode();
  const [width, height] = [PNG_SCALE * image.width, PNG_SCALE * image.height];
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, width, height);
  return canvas.convertToBlob({ type: "image/png" });
}
