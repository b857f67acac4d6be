// The fitted density of each random effect, beside its predictions.
import * as Plot from "@observablehq/plot";
import type {
  Diagnosis,
  EffectProfile,
  Remedy,
} from "../../diagnostics/result.js";
import type { DistributionResult } from "../../fit/result.js";
import { normalDensity } from "../../numeric/normal.js";
import { range, sum } from "../../numeric/vector.js";
import { counted } from "../../wording.js";
import { significant } from "../../format.js";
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
  type Point,
} from "./styles.js";

type Components = NonNullable<DistributionResult["components"]>;

const MIXTURE = { stroke: ORANGE, strokeWidth: 1.6, strokeDasharray: "5 3" };
const RUG = { stroke: GREY, strokeWidth: 0.7 };
const MAX_BINS = 30;
const LONGEST_NAME = 18;
/**
 * A nearly discrete mixture's density is clipped at this multiple of the
 * tallest other mark.
 */
const TALLEST_MIXTURE = 2;
/** A point mass is drawn as a spike with this share of the axis as its SD. */
const SPIKE_WIDTH = 1e-4;

export function effectsFigure(diagnosis: Diagnosis): Figure[] {
  const mixture = bestMixture(diagnosis);
  return figure({
    id: "effects",
    title: "The fitted distribution and the predicted effects",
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

/**
 * The axis label of an effect. It has one line, so long names are shortened.
 */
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
  const bars = histogram(predictions, domain, MAX_BINS);
  const mixed = mixture ? mixtureCurve(mixture, effect, values) : [];
  const tallest = Math.max(...heights, ...bars.heights);
  const top = Math.min(
    Math.max(tallest, ...mixed.map(([, height]) => height)),
    TALLEST_MIXTURE * tallest,
  );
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
      Plot.line(mixed, { ...MIXTURE, clip: true }),
    ],
  };
  const description = `${effectLabel(profile)}: the fitted density, and the predictions for ${counted(clusters, "cluster")}, which run from ${least} to ${most}.`;
  return [{ description, plot }];
}

/**
 * The mixture's density at `values`, and at extra points around each component
 * in case it is too narrow to show.
 */
function mixtureCurve(
  components: Components,
  effect: number,
  values: number[],
): Point[] {
  const [from, to] = extent(values);
  const normals = components.map(({ weight, mean, covariance }) => ({
    weight,
    centre: mean[effect],
    sd: Math.max(
      Math.sqrt(covariance[effect][effect]),
      SPIKE_WIDTH * (to - from),
    ),
  }));
  const near = normals.flatMap(({ centre, sd }) =>
    range(17).map((i) => centre + (sd * (i - 8)) / 2),
  );
  const heightsAt = (b: number): number[] =>
    normals.map(
      ({ weight, centre, sd }) =>
        (weight * normalDensity((b - centre) / sd)) / sd,
    );
  return [...values, ...near.filter((b) => b > from && b < to)]
    .sort((a, b) => a - b)
    .map((b) => [b, sum(heightsAt(b))]);
}
