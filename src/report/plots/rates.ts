// A study's rejection rates, cell by cell, for a grid without a numeric axis.
import * as Plot from "@observablehq/plot";
import type { Part } from "../../diagnostics/engine/diagnostic.js";
import { describePoint } from "../../study/scenario/grid.js";
import type {
  CellResult,
  Rate,
  StudyResult,
} from "../../study/summary/result.js";
import { listed } from "../../wording.js";
import { decimals } from "../../format.js";
import { type Figure, figure, type Panel } from "./figure.js";
import { BLUE, lineKey, SERIES, seriesKey, THRESHOLD } from "./styles.js";

/** The parts of a model that the papers' tests examine. */
export const PARTS: readonly Part[] = ["random", "fixed"];

const ROW_HEIGHT = 19;

/**
 * The rejection rate of the verdict and then of each test, by the p-value that
 * `diagnose` reports.
 */
export function ratesOf(cell: CellResult, part: Part): Map<string, Rate> {
  const tests = cell.tests.filter((test) => test.part === part);
  const named = [{ id: "Verdict", p: cell.verdict[part] }, ...tests];
  return new Map(named.flatMap(({ id, p }) => (p ? [[id, p]] : [])));
}

/** The interval of two Monte Carlo standard errors on each side of a rate. */
export function intervalOf({ rate, error }: Rate): [number, number] {
  return [Math.max(rate - 2 * error, 0), Math.min(rate + 2 * error, 1)];
}

/**
 * The range of a rate's axis. It is 0 to 1 unless all the rates are small, as
 * in a study of size.
 */
export function rateDomain(cells: readonly CellResult[], part: Part): number[] {
  const reaches = cells.flatMap((cell) => [
    3 * cell.level,
    ...Array.from(ratesOf(cell, part).values(), (rate) => intervalOf(rate)[1]),
  ]);
  const most = Math.max(...reaches);
  return [0, most > 0.5 ? 1 : Math.ceil(10 * most) / 10];
}

export function rateFigures({ cells }: StudyResult): Figure[] {
  return PARTS.flatMap((part) => {
    const domain = rateDomain(cells, part);
    return figure({
      id: "power",
      wide: true,
      title: `Rejection rates of the ${part} part's tests`,
      reading:
        "Where the fitted model is true, a rate should lie on the dashed level; elsewhere, further right is better. Bars span two Monte Carlo standard errors each way.",
      legend: [
        seriesKey("Rejection rate", SERIES[0]),
        lineKey("Level", THRESHOLD),
      ],
      panels: cells.flatMap((cell) => panelOf(cell, part, domain)),
    });
  });
}

function panelOf(cell: CellResult, part: Part, domain: number[]): Panel[] {
  const found = ratesOf(cell, part);
  if (found.size === 0) return [];
  const y = [...found.keys()];
  const x = [...found.values()].map(({ rate }) => rate);
  const ends = [...found.values()].map(intervalOf);
  const plot: Panel["plot"] = {
    height: 52 + ROW_HEIGHT * y.length,
    marginLeft: part === "fixed" ? 190 : 132,
    x: { label: "Rejection rate", domain, insetLeft: 6, grid: true },
    y: { type: "point", domain: y, tickSize: 0 },
    marks: [
      Plot.ruleX([cell.level], THRESHOLD),
      Plot.ruleY(ends, {
        y,
        x1: ([x1]) => x1,
        x2: ([, x2]) => x2,
        stroke: BLUE,
        strokeWidth: 1.5,
      }),
      Plot.dot(y, { x, y, fill: BLUE }),
    ],
  };
  const rates = y.map((test, i) => `${test} ${decimals(x[i], 2)}`);
  const description = `Rejection rates: ${listed(rates)}.`;
  return [{ title: describePoint(cell.at), description, plot }];
}
