// Draws panels and keys with Observable Plot, in one style.
import { drawingDocument } from "#document";
import * as Plot from "@observablehq/plot";
import type { Key, Panel, Scale } from "./figure.js";
import { linearTicks, type Ticks } from "./ticks.js";

/** The sizes of a panel, by its share of the report's width. A third suits a phone. */
const SIZES = {
  wide: { width: 720, height: 290, tickSpacing: 60 },
  third: { width: 348, height: 236, tickSpacing: 40 },
  fourth: { width: 255, height: 200, tickSpacing: 36 },
  sixth: { width: 168, height: 136, tickSpacing: 28 },
};

export type Size = keyof typeof SIZES;

/** The space in pixels for a tick with its padding, and for a line of text. */
const TICK = 8;
const LINE = 18;
const MARGIN = { top: 8, right: 14 };
const VERTICAL_SPACING = 28;

const AXIS = {
  line: true,
  labelAnchor: "center",
  labelArrow: "none",
  tickSize: 4,
} as const;

export function drawPanel({ plot }: Panel, size: Size): Element {
  const { width, height, tickSpacing } = { ...SIZES[size], ...plot };
  const marginBottom = TICK + (plot.x.label ? 2 * LINE : LINE - 4);
  const tall = height - MARGIN.top - marginBottom;
  const y = ticksOf(plot.y, tall, VERTICAL_SPACING, "y");
  const marginLeft =
    plot.marginLeft ?? TICK + (y?.width ?? 0) + (plot.y.label ? LINE + 4 : 0);
  const x = ticksOf(
    plot.x,
    width - marginLeft - MARGIN.right,
    tickSpacing,
    "x",
  );
  return Plot.plot({
    width,
    height,
    marginTop: MARGIN.top,
    marginRight: MARGIN.right,
    marginBottom,
    marginLeft,
    x: { ...AXIS, ...x, ...plot.x },
    y: { ...AXIS, ...y, ...plot.y },
    marks: plot.marks,
    document: drawingDocument(),
  });
}

function ticksOf(
  { type, axis, domain }: Scale,
  pixels: number,
  spacing: number,
  direction: "x" | "y",
): Ticks | undefined {
  if (type || axis === null) return undefined;
  return linearTicks(domain as number[], pixels, spacing, direction);
}

export function drawKey({ marks }: Key): Element {
  return Plot.plot({
    width: 24,
    height: 12,
    margin: 0,
    axis: null,
    x: { domain: [0, 1] },
    y: { domain: [0, 1] },
    marks: [marks],
    document: drawingDocument(),
  });
}
