// The gradient function of each random effect, with its bands.
import * as Plot from "@observablehq/plot";
import type {
  Band,
  GradientCurve,
} from "../../diagnostics/tests/random/gradient/details.js";
import { type Diagnosis, findTest } from "../../diagnostics/result.js";
import { listed } from "../../wording.js";
import { significant } from "../../format.js";
import { effectLabel } from "./effects.js";
import { extent, type Figure, figure, type Panel } from "./figure.js";
import {
  areaKey,
  BAND,
  lineKey,
  OBSERVED,
  OUTER_BAND,
  pairs,
  REFERENCE,
  THRESHOLD,
} from "./styles.js";

const UNINFORMED = { ...OBSERVED, strokeWidth: 1.2, strokeDasharray: "1 3" };

export function gradientFigure({ tests }: Diagnosis): Figure[] {
  const curves = findTest(tests, "gradient")?.details.curves ?? [];
  return figure({
    id: "gradient",
    title: "The gradient function",
    reading:
      "Under the right distribution the curve stays near 1, within the outer band. Above 1 the data suggest more clusters with that effect, and below 1 fewer.",
    legend: [
      lineKey("Gradient", OBSERVED),
      areaKey("95% pointwise", BAND),
      areaKey("95% simultaneous", OUTER_BAND),
      lineKey("Ends of the informative range", THRESHOLD),
    ],
    panels: curves.map(panelOf),
  });
}

function panelOf(curve: GradientCurve): Panel {
  const { values, gradient, informative, pointwise, simultaneous } = curve;
  const points = pairs(values, gradient);
  const band = ({ lower, upper }: Band, style: object): Plot.Markish =>
    Plot.areaY(values, {
      x: values,
      y1: lower,
      y2: upper,
      clip: true,
      ...style,
    });
  const informed = points.filter((_, k) => isInformed(curve, k));
  return {
    description: describe(curve),
    plot: {
      x: { label: effectLabel(curve), domain: extent(values, 0.025) },
      y: { label: "Gradient", domain: heights(curve) },
      marks: [
        band(simultaneous, OUTER_BAND),
        band(pointwise, BAND),
        Plot.ruleY([1], REFERENCE),
        Plot.ruleX([informative.from, informative.to], THRESHOLD),
        Plot.line(points, { ...UNINFORMED, clip: true }),
        Plot.line(informed, OBSERVED),
      ],
    },
  };
}

function isInformed(
  { values, informative }: GradientCurve,
  k: number,
): boolean {
  return values[k] >= informative.from && values[k] <= informative.to;
}

/**
 * The range of the vertical axis. The bands widen in the tails, so only their
 * middle must be in view.
 */
function heights(curve: GradientCurve): [number, number] {
  const { gradient, simultaneous } = curve;
  const tail = Math.floor(gradient.length / 5);
  const middle = [simultaneous.lower, simultaneous.upper].flatMap((edge) =>
    edge.slice(tail, edge.length - tail),
  );
  const informed = gradient.filter((_, k) => isInformed(curve, k));
  const [least, most] = extent([...informed, ...middle, 1], 0.1);
  return [Math.max(least, 0), most];
}

function describe(curve: GradientCurve): string {
  const { gradient, simultaneous, informative } = curve;
  const above = stretches(curve, (k) => gradient[k] > simultaneous.upper[k]);
  const below = stretches(curve, (k) => gradient[k] < simultaneous.lower[k]);
  const departures = [
    above && `It is above the simultaneous band ${above}.`,
    below && `It is below the simultaneous band ${below}.`,
  ].filter(Boolean);
  return [
    `${effectLabel(curve)}: the gradient function, informative ${span(informative.from, informative.to)}.`,
    departures.join(" ") || "There it stays within the simultaneous band.",
  ].join(" ");
}

/** Where in the informative range a condition holds, in words. */
function stretches(
  curve: GradientCurve,
  holds: (k: number) => boolean,
): string {
  const { values } = curve;
  const within = values.map((_, k) => isInformed(curve, k) && holds(k));
  const starts = values.filter((_, k) => within[k] && !within[k - 1]);
  const ends = values.filter((_, k) => within[k] && !within[k + 1]);
  return listed(starts.map((start, i) => span(start, ends[i])));
}

function span(from: number, to: number): string {
  return `from ${significant(from, 2)} to ${significant(to, 2)}`;
}
