// The fitted density of each random effect, beside its predictions.
import * as Plot from "@observablehq/plot";
import type {
  Diagnosis,
  EffectProfile,
  Remedy,
} from "../../diagnostics/result.js";
import type { LawResult } from "../../fit/result.js";
import { sum } from "../../numeric/vector.js";
import { counted, significant } from "../format.js";
import {
  extent,
  type Figure,
  figure,
  type Panel,
  shortened,
} from "./figure.js";
import { histogram } from "./histogram.js";
import {
  areaKey,
  BARS,
  GREY,
  lineKey,
  OBSERVED,
  ORANGE,
  pairs,
} from "./ink.js";

type Components = NonNullable<LawResult["components"]>;

const MIXTURE = { stroke: ORANGE, strokeWidth: 1.6, strokeDasharray: "5 3" };
const RUG = { stroke: GREY, strokeWidth: 0.7 };
const LONGEST_NAME = 22;
/** A nearly discrete mixture is cut off at this multiple of all else. */
const TALLEST_MIXTURE = 2;

export function effectsFigure(diagnosis: Diagnosis): Figure[] {
  const mixture = bestMixture(diagnosis);
  return figure({
    id: "effects",
    title: "The fitted law and the predicted effects",
    reading:
      "Predictions are shrunk towards 0, so they need not follow even the right density. Look here for outlying clusters.",
    legend: [
      areaKey("Predicted effects", BARS),
      lineKey("Fitted density", OBSERVED),
      ...(mixture ? [lineKey(`${mixture.label} (remedy)`, MIXTURE)] : []),
    ],
    panels: diagnosis.effects.flatMap((profile, effect) =>
      panelOf(profile, effect, mixture?.fit.law.components),
    ),
  });
}

/** An axis has one line, so long names are cut. */
export function effectLabel(effect: { group: string; term: string }): string {
  const [term, group] = [effect.term, effect.group].map((name) =>
    shortened(name, LONGEST_NAME),
  );
  return `Effect of ${group} on ${term}`;
}

function bestMixture({ fit, remedies }: Diagnosis): Remedy | undefined {
  const isBetter = ({ converged, method, aic }: Remedy["fit"]): boolean =>
    converged && (method !== fit.method || aic < fit.aic);
  return remedies
    .filter((remedy) => remedy.fit.law.components && isBetter(remedy.fit))
    .toSorted((a, b) => a.fit.aic - b.fit.aic)[0];
}

function panelOf(
  profile: EffectProfile,
  effect: number,
  mixture: Components | undefined,
): Panel[] {
  const { density, predictions, clusters } = profile;
  if (!density) return [];
  const { values, heights } = density;
  const domain = extent(values);
  const bins = Math.min(Math.round(4 * Math.sqrt(predictions.length)), 30);
  const bars = histogram(predictions, domain, bins);
  const mixed = mixture ? values.map((b) => heightOf(mixture, effect, b)) : [];
  const tallest = Math.max(...heights, ...bars.heights);
  const top = Math.min(Math.max(tallest, ...mixed), TALLEST_MIXTURE * tallest);
  const [least, most] = extent(predictions).map((b) => significant(b, 3));
  const plot: Panel["plot"] = {
    x: { label: effectLabel(profile), domain },
    y: { label: "Density", domain: [-0.05 * top, 1.04 * top] },
    marks: [
      bars.mark,
      Plot.ruleX(new Set(predictions), {
        ...RUG,
        y1: -0.05 * top,
        y2: -0.015 * top,
      }),
      Plot.line(pairs(values, heights), OBSERVED),
      mixture && Plot.line(pairs(values, mixed), { ...MIXTURE, clip: true }),
    ],
  };
  const description = `${effectLabel(profile)}: the fitted density, and the predictions for ${counted(clusters, "cluster")}, which run from ${least} to ${most}.`;
  return [{ description, plot }];
}

function heightOf(components: Components, effect: number, b: number): number {
  return sum(
    components.map(({ weight, mean, covariance }) => {
      const variance = covariance[effect][effect];
      const kernel = Math.exp(-((b - mean[effect]) ** 2) / (2 * variance));
      return (weight * kernel) / Math.sqrt(2 * Math.PI * variance) || 0;
    }),
  );
}
