// Each test's observed value among those of the bootstrap's data sets.
import * as Plot from "@observablehq/plot";
import type { Part } from "../../diagnostics/engine/diagnostic.js";
import type { Diagnosis, TestResult } from "../../diagnostics/result.js";
import { counted } from "../../wording.js";
import { pEquals, significant } from "../../format.js";
import { extent, type Figure, figure, type Panel } from "./figure.js";
import { histogram } from "./histogram.js";
import { areaKey, BARS, lineKey, OBSERVED } from "./styles.js";

const MAX_BINS = 24;
/**
 * Null distributions have long tails, so the axis need only cover this fraction
 * of the replicates.
 */
const SHOWN = 0.98;
/**
 * The axis is stretched by at most this factor to include the observed value.
 */
const MAX_STRETCH = 3;

export function bootstrapFigure({ tests }: Diagnosis, part: Part): Figure[] {
  return figure({
    id: `bootstrap-${part}`,
    title: `Bootstrap distributions of the ${part} part's tests`,
    reading:
      "The p-value is the share of simulated data sets at or beyond the line, and an arrow means that it is off the scale. Some statistics are rescaled.",
    legend: [
      areaKey("Simulated from the fit", BARS),
      lineKey("Observed", OBSERVED),
    ],
    small: true,
    panels: tests.filter((test) => test.part === part).flatMap(panelOf),
  });
}

function panelOf({ id, bootstrap, pValues }: TestResult): Panel[] {
  if (!bootstrap || bootstrap.replicates.length === 0) return [];
  const { observed, replicates } = bootstrap;
  const sorted = replicates.toSorted((a, b) => a - b);
  const [least, most] = [sorted[0], sorted[Math.floor(SHOWN * sorted.length)]];
  const inView = observed - least <= MAX_STRETCH * (most - least);
  const ends = extent([least, most, ...(inView ? [observed] : [])]);
  const { heights, mark } = histogram(sorted, ends, MAX_BINS);
  const value = significant(observed, 3);
  const p = pEquals(pValues.bootstrap);
  const plot: Panel["plot"] = {
    height: 96,
    x: { domain: extent(ends, 0.03) },
    y: { axis: null, domain: [0, Math.max(...heights)] },
    marks: [mark, inView ? Plot.ruleX([observed], OBSERVED) : offScale(value)],
  };
  const description = `${id}: ${value} was observed, and the median of ${counted(sorted.length, "simulated data set")} is ${significant(sorted[sorted.length >> 1], 3)}; ${p}.`;
  return [{ title: id, remark: p, description, plot }];
}

function offScale(value: string): Plot.Markish {
  const frameAnchor = "right";
  return [
    Plot.vector([0], {
      frameAnchor,
      anchor: "end",
      rotate: 90,
      length: 24,
      ...OBSERVED,
    }),
    Plot.text([value], { frameAnchor, dy: -14, fill: OBSERVED.stroke }),
  ];
}
