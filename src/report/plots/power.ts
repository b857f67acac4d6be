// Power curves: each test's rejection rate along a numeric axis of the grid.
import * as Plot from "@observablehq/plot";
import type { Part } from "../../diagnostics/engine/diagnostic.js";
import { range } from "../../numeric/vector.js";
import { type Axis, describePoint } from "../../study/scenario/grid.js";
import type { CellResult, StudyResult } from "../../study/summary/result.js";
import { listed } from "../../wording.js";
import { decimals } from "../../format.js";
import { extent, type Figure, figure, type Panel } from "./figure.js";
import {
  joinedDots,
  lineKey,
  type Point,
  SERIES,
  seriesKey,
  THRESHOLD,
} from "./styles.js";
import {
  intervalOf,
  PARTS,
  rateDomain,
  rateFigures,
  ratesOf,
} from "./rates.js";

/** A set of cells that differ only along the horizontal axis. */
interface Curve {
  readonly label: string;
  readonly cells: readonly CellResult[];
}

/**
 * The numeric axis with the most values is the horizontal one. The next axis
 * gives the curves of a figure, and each combination of any others gets its own
 * figures.
 */
export function powerFigures(study: StudyResult): Figure[] {
  const across = study.axes
    .filter(({ values }) => values.length > 1 && values.every(Number.isFinite))
    .toSorted((a, b) => a.values.length - b.values.length)
    .at(-1);
  if (!across) return rateFigures(study);
  const others = study.axes.filter((axis) => axis !== across);
  return splitBy(study.cells, others.slice(1)).flatMap(({ label, cells }) =>
    inBatches(splitBy(cells, others.slice(0, 1))).flatMap((curves) =>
      PARTS.flatMap((part) => figureOf(curves, across.name, part, label)),
    ),
  );
}

function splitBy(cells: readonly CellResult[], axes: Axis[]): Curve[] {
  const labels = cells.map(({ at }) =>
    describePoint(Object.fromEntries(axes.map(({ name }) => [name, at[name]]))),
  );
  return [...new Set(labels)].map((label) => ({
    label,
    cells: cells.filter((_, i) => labels[i] === label),
  }));
}

/** Splits the curves so that no figure has more than there are symbols. */
function inBatches(curves: Curve[]): Curve[][] {
  const size = SERIES.length;
  return range(Math.ceil(curves.length / size)).map((i) =>
    curves.slice(i * size, (i + 1) * size),
  );
}

function figureOf(
  curves: Curve[],
  across: string,
  part: Part,
  where: string,
): Figure[] {
  const cells = curves.flatMap((curve) => curve.cells);
  const tests = new Set(
    cells.flatMap((cell) => [...ratesOf(cell, part).keys()]),
  );
  return figure({
    id: "power",
    title: `Power curves for the ${part} part${where && `, where ${where}`}`,
    reading:
      "Where the fitted model is true, a curve should lie on the dashed level; elsewhere, higher is better. Bars span two Monte Carlo standard errors each way.",
    legend: [
      ...curves.map(({ label }, i) =>
        seriesKey(label || "Rejection rate", SERIES[i]),
      ),
      lineKey("Level", THRESHOLD),
    ],
    small: true,
    axes: { x: across, y: "Rejection rate" },
    panels: [...tests].map((test) => panelOf(curves, across, part, test)),
  });
}

function panelOf(
  curves: Curve[],
  across: string,
  part: Part,
  test: string,
): Panel {
  const xOf = ({ at }: CellResult): number => Number(at[across]);
  const drawn = curves.map(({ label, cells }, i) => {
    const found = cells
      .toSorted((a, b) => xOf(a) - xOf(b))
      .flatMap((cell) => {
        const rate = ratesOf(cell, part).get(test);
        return rate
          ? { x: xOf(cell), y: rate.rate, ends: intervalOf(rate) }
          : [];
      });
    const points = found.map(({ x, y }): Point => [x, y]);
    const bars = Plot.ruleX(found, {
      x: ({ x }) => x,
      y1: ({ ends }) => ends[0],
      y2: ({ ends }) => ends[1],
      stroke: SERIES[i].colour,
      strokeOpacity: 0.6,
    });
    const rates = listed(points.map(([x, y]) => `${decimals(y, 2)} at ${x}`));
    return {
      marks: [bars, joinedDots(points, SERIES[i])],
      words: [label, rates || "no rate"].filter(Boolean).join(": "),
    };
  });
  const cells = curves.flatMap((curve) => curve.cells);
  return {
    title: test,
    description: `${test}, rejection rate by ${across}. ${drawn.map(({ words }) => words).join("; ")}.`,
    plot: {
      x: { domain: extent(cells.map(xOf), 0.07) },
      y: { domain: rateDomain(cells, part), insetBottom: 4, grid: true },
      marks: [
        Plot.ruleY(new Set(cells.map(({ level }) => level)), THRESHOLD),
        drawn.map(({ marks }) => marks),
      ],
    },
  };
}
