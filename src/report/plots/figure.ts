// The content of a figure, independent of the width it is drawn at. Every
// string is plain text and may come from the user.
import type { Markish, ScaleOptions } from "@observablehq/plot";
import { maximum, minimum } from "../../numeric/vector.js";
import type { FigureId } from "../content/blocks.js";

export interface Figure {
  readonly id: FigureId;
  readonly title: string;
  /** The caption's advice on how to read the figure. */
  readonly reading: string;
  readonly legend: readonly Key[];
  readonly panels: readonly Panel[];
  /** Small panels go six to a row, not three. */
  readonly small?: boolean;
  /** Whether a single panel is drawn at twice the usual width. */
  readonly wide?: boolean;
  /** The axes' labels, where the panels have no room for them. */
  readonly axes?: { readonly x: string; readonly y: string };
}

export interface Panel {
  readonly title?: string;
  /** A short text beside the title, such as a p-value. */
  readonly remark?: string;
  /** What it shows, for a reader who cannot see it. */
  readonly description: string;
  readonly plot: {
    readonly x: Scale;
    readonly y: Scale;
    readonly marks: Markish[];
    readonly height?: number;
    /** The left margin in pixels, which must be given if `y` is not linear. */
    readonly marginLeft?: number;
  };
}

/** An axis's scale. It is linear unless it has a `type`. */
export type Scale = ScaleOptions & { domain: readonly (number | string)[] };

/** An entry of a legend. Its marks are drawn on the unit square. */
export interface Key {
  readonly label: string;
  readonly marks: Markish;
}

/** Makes a list of one figure, or an empty list if it has no panels. */
export function figure(content: Figure): Figure[] {
  return content.panels.length > 0 ? [content] : [];
}

/** Values whose relative difference is below this are drawn as equal. */
const ROUNDING = 1e-9;

/**
 * The ends of an axis that covers `values`, with the fraction `spare` added on
 * each side.
 */
export function extent(values: readonly number[], spare = 0): [number, number] {
  const least = minimum(values);
  const most = maximum(values);
  const differ = most - least > ROUNDING * Math.abs(most);
  const margin = differ ? spare * (most - least) : Math.abs(most) || 1;
  return [least - margin, most + margin];
}

export function shortened(text: string, most: number): string {
  const letters = [...text];
  return letters.length > most
    ? `${letters.slice(0, most - 1).join("")}…`
    : text;
}
