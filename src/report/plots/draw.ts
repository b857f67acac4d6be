// Draws panels and keys with Observable Plot, in one style.
import { drawingDocument } from "#document";
import * as Plot from "@observablehq/plot";
import type { Key, Panel } from "./figure.js";

/** In pixels: a whole line of the report, a half or a phone's, and a quarter. */
const SIZES = {
  whole: { width: 720, height: 290, marginLeft: 52, marginBottom: 42 },
  half: { width: 348, height: 240, marginLeft: 52, marginBottom: 42 },
  quarter: { width: 168, height: 124, marginLeft: 28, marginBottom: 22 },
};

export type Size = keyof typeof SIZES;

const AXIS = {
  line: true,
  labelAnchor: "center",
  labelArrow: "none",
  tickSize: 4,
} as const;

export function drawPanel({ plot }: Panel, size: Size): Element {
  const tickSpacing = size === "whole" ? 80 : 55;
  return Plot.plot({
    ...SIZES[size],
    marginTop: 10,
    marginRight: 14,
    ...plot,
    x: { ...AXIS, tickSpacing, ...plot.x },
    y: { ...AXIS, tickSpacing: 40, ...plot.y },
    document: drawingDocument(),
  });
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
