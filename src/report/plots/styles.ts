// The colours and strokes of every figure, and their keys in a legend.
// Whatever differs in colour also differs in dash, width or symbol.
import * as Plot from "@observablehq/plot";
import type { Key } from "./figure.js";

export const BLACK = "#1d2530";
export const BLUE = "#1b5e9e";
export const ORANGE = "#c4500b";
export const GREY = "#7a8491";

export const PAPER = "#ffffff";
const SHADES = { dark: "#bcc9d8", medium: "#d3dfec", light: "#e9eef5" };
const GREEN = "#17806a";
const PURPLE = "#8a4f9e";

/** What takes the place of each colour on a dark background. */
export const DARK_COLOURS = {
  [BLACK]: "#e4e8ee",
  [BLUE]: "#74b3ee",
  [ORANGE]: "#f59a5f",
  [GREY]: "#97a1ae",
  [GREEN]: "#5fc79c",
  [PURPLE]: "#c79ad8",
  [PAPER]: "#161b22",
  [SHADES.dark]: "#46566a",
  [SHADES.medium]: "#2f3e51",
  [SHADES.light]: "#222c39",
};

export const OBSERVED = { stroke: BLUE, strokeWidth: 2 };
export const REFERENCE = { stroke: BLACK, strokeWidth: 0.8 };
export const THRESHOLD = { ...REFERENCE, strokeDasharray: "3 3" };
export const BARS = { fill: SHADES.dark };
export const BAND = { fill: SHADES.medium };
export const OUTER_BAND = { fill: SHADES.light };
/** It keeps text legible over other marks. */
export const HALO = { stroke: PAPER, strokeWidth: 3 };

export interface Series {
  readonly colour: string;
  readonly symbol: Plot.SymbolName;
}

export const SERIES: readonly Series[] = [
  { colour: BLUE, symbol: "circle" },
  { colour: ORANGE, symbol: "square" },
  { colour: GREEN, symbol: "triangle" },
  { colour: PURPLE, symbol: "diamond" },
  { colour: BLACK, symbol: "cross" },
  { colour: GREY, symbol: "star" },
];

export type Point = readonly [x: number, y: number];

export function pairs(x: readonly number[], y: readonly number[]): Point[] {
  return x.map((value, i) => [value, y[i]]);
}

export function dots(
  points: Point[],
  { colour, symbol }: Series,
): Plot.Markish {
  return Plot.dot(points, { fill: colour, symbol, r: 3 });
}

export function joinedDots(points: Point[], series: Series): Plot.Markish {
  return [Plot.line(points, { stroke: series.colour }), dots(points, series)];
}

const MIDDLE: Point[] = [[0.5, 0.5]];

export function lineKey(label: string, style: Plot.MarkOptions): Key {
  return { label, marks: Plot.ruleY([0.5], style) };
}

export function areaKey(label: string, style: Plot.MarkOptions): Key {
  return { label, marks: Plot.frame({ ...style, inset: 1 }) };
}

export const ENVELOPE_KEY = areaKey("95% envelope", BAND);

export function dotKey(label: string, style: Plot.DotOptions): Key {
  return { label, marks: Plot.dot(MIDDLE, style) };
}

export function seriesKey(label: string, series: Series): Key {
  const line = lineKey(label, { stroke: series.colour, strokeWidth: 1.5 });
  return { label, marks: [line.marks, dots(MIDDLE, series)] };
}
