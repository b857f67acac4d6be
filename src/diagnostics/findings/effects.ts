// The fitted distribution of each random effect and its predicted values, for
// plotting.
import type { Estimate } from "../../fit/estimate.js";
import { predictEffects } from "../../fit/inference/predictions.js";
import type { Component } from "../../model/distributions/distribution.js";
import { distributionAt } from "../../model/distributions/nodes.js";
import { tiltAt, tiltedRule } from "../../model/distributions/tilt.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import { multiply } from "../../numeric/matrix.js";
import { normalQuantile } from "../../numeric/normal.js";
import { dot, mean, plus, range, sum } from "../../numeric/vector.js";
import type { EffectProfile } from "../result.js";

const MAX_PREDICTIONS = 1000;
const MAX_SCALES = 32;
const POINTS = 201;
/**
 * The plot omits this probability in each tail, but always covers every
 * prediction.
 */
const TAIL = 2e-4;
/**
 * The polynomial factor of an SNP density can extend the tails by about this
 * many SDs.
 */
const SNP_EXTRA_SDS = 1.5;

/**
 * One effect within one component of the distribution: shift + sd ×
 * direction'u.
 */
interface MarginalComponent {
  readonly weight: number;
  readonly shift: number;
  readonly sd: number;
  readonly direction: number[];
  readonly tilt: Component["tilt"];
}

export function effectProfiles(fit: Estimate): EffectProfile[] {
  const { random } = fit.model;
  const { alpha } = splitParameters(fit.model, fit.theta);
  const components = random.components(alpha);
  const scales = clusterScales(fit.model, alpha);
  return predictEffects(fit).map(({ group, term, estimates }, effect) => {
    const predictions = thin(estimates, MAX_PREDICTIONS);
    const margins = components.map((component) =>
      marginOf(component, random.transform[effect]),
    );
    const density = densityOf(margins, scales, predictions);
    return { group, term, density, clusters: estimates.length, predictions };
  });
}

/** Sorted values at evenly spaced ranks, both ends included. */
function thin(values: readonly number[], most: number): number[] {
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort();
  const count = Math.min(sorted.length, most);
  const step = (sorted.length - 1) / (count - 1) || 0;
  return range(count).map((i) => sorted[Math.round(i * step)]);
}

/**
 * The factors by which the variance model scales the effects, each representing
 * equally many clusters.
 */
function clusterScales({ random }: Model, alpha: readonly number[]): number[] {
  const byRow = random.scales(alpha);
  if (!byRow) return [1];
  const scales: number[] = [];
  const { codes } = random.clusters;
  codes.forEach((cluster, row) => (scales[cluster] = byRow[row]));
  return thin(scales, MAX_SCALES);
}

function marginOf(
  { logWeight, factor, shift, tilt }: Component,
  toUser: number[],
): MarginalComponent {
  const [row] = multiply([toUser], factor);
  const sd = Math.hypot(...row);
  return {
    weight: Math.exp(logWeight),
    shift: dot(toUser, shift),
    sd,
    direction: row.map((entry) => entry / sd),
    tilt,
  };
}

function heightAt(
  { weight, shift, sd, direction, tilt }: MarginalComponent,
  b: number,
): number {
  const normal = { logWeight: 0, factor: [[sd]], shift: [shift] };
  const height = weight * distributionAt([normal], b).density;
  if (!tilt) return height;
  // Average P(u)² over the other directions. It is a quartic, so three nodes
  // are exact.
  const { nodes, weights } = tiltedRule(undefined, direction.length, 3);
  const along = (b - shift) / sd;
  const squares = nodes.map(
    (u) => tiltAt(tilt, plus(u, direction, along - dot(u, direction))) ** 2,
  );
  return height * dot(weights, squares);
}

function densityOf(
  margins: readonly MarginalComponent[],
  scales: readonly number[],
  predictions: readonly number[],
): EffectProfile["density"] {
  if (!margins.every(({ sd }) => sd > 0)) return null;
  const ends = margins.flatMap(({ weight, shift, sd, tilt }) => {
    if (weight < 2 * TAIL) return [];
    const halfWidth =
      (tilt ? SNP_EXTRA_SDS : 0) - normalQuantile(TAIL / weight);
    return [shift - halfWidth * sd, shift + halfWidth * sd];
  });
  const shown = [
    ...ends.map((end) => end * Math.max(...scales)),
    ...predictions.map((prediction) => 1.1 * prediction),
  ];
  const [from, to] = [Math.min(...shown), Math.max(...shown)];
  const values = range(POINTS).map(
    (k) => from + ((to - from) * k) / (POINTS - 1),
  );
  const heightOf = (b: number): number =>
    sum(margins.map((margin) => heightAt(margin, b)));
  return {
    values,
    heights: values.map((b) =>
      mean(scales.map((scale) => heightOf(b / scale) / scale)),
    ),
  };
}
