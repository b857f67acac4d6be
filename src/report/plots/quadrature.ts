// The error of each quadrature rule against its number of nodes.
import * as Plot from "@observablehq/plot";
import { range } from "../../numeric/vector.js";
import type {
  QuadratureRow,
  QuadratureResult,
} from "../../study/quadrature.js";
import { listed } from "../../wording.js";
import { significant } from "../../format.js";
import { extent, type Figure, figure, type Panel } from "./figure.js";
import {
  BLACK,
  dotKey,
  joinedDots,
  lineKey,
  type Point,
  SERIES,
  seriesKey,
  THRESHOLD,
} from "./styles.js";

const KINDS = ["Adaptive", "Plain"];
const RING = { stroke: BLACK, strokeWidth: 1, r: 6 };
/**
 * Errors are drawn no smaller than this, since smaller ones reflect the
 * reference fit and the optimiser rather than the rule.
 */
const FLOOR = 1e-6;

export function quadratureFigure(study: QuadratureResult): Figure[] {
  const { rows, criterion } = study;
  const drift = ({ parameters }: QuadratureRow): number =>
    Math.max(0, ...parameters.map(({ drift }) => Math.abs(drift ?? 0)));
  const logLik = ({ logLikError }: QuadratureRow): number =>
    Math.abs(logLikError);
  if (rows.length === 0) return [];
  return figure({
    id: "quadrature",
    title: "Error against the number of nodes",
    reading:
      "A rule is enough once it stays below the dashed line in both panels. The error changes sign as nodes are added, so a single dip may be luck.",
    legend: [
      ...KINDS.map((kind, i) => seriesKey(kind, SERIES[i])),
      lineKey("Criterion", THRESHOLD),
      ...(rows.every(({ converged }) => converged)
        ? []
        : [dotKey("Not converged", { ...RING, r: 5 })]),
    ],
    panels: [
      panelOf(
        rows,
        "Error in the log-likelihood",
        logLik,
        criterion.logLikError,
      ),
      panelOf(
        rows,
        "Largest drift, in standard errors",
        drift,
        criterion.drift,
      ),
    ],
  });
}

function panelOf(
  rows: readonly QuadratureRow[],
  label: string,
  errorOf: (row: QuadratureRow) => number,
  criterion: number,
): Panel {
  const pointOf = (row: QuadratureRow): Point => [
    row.points,
    Math.max(errorOf(row), FLOOR),
  ];
  const byKind = [true, false].map((kind) =>
    rows.filter(({ adaptive }) => adaptive === kind),
  );
  const counts = rows.map(({ points }) => points);
  const powers = decades([criterion, ...rows.map((row) => pointOf(row)[1])]);
  const stride = Math.ceil(powers.length / 9);
  const words = byKind.map((own, i) => {
    const errors = own.map(
      (row) => `${significant(errorOf(row), 2)} with ${row.points}`,
    );
    return `${KINDS[i]} nodes: ${listed(errors) || "none"}.`;
  });
  return {
    description: `${label}. ${words.join(" ")}`,
    plot: {
      marginLeft: 64,
      x: {
        type: "log",
        label: "Nodes per dimension",
        domain: [Math.min(...counts) / 1.2, Math.max(...counts) * 1.2],
        ticks: spacedOut(counts),
        tickFormat: String,
      },
      y: {
        type: "log",
        label,
        domain: extent(powers.map((power) => 10 ** power)),
        ticks: powers
          .filter((_, i) => i % stride === 0)
          .map((power) => 10 ** power),
        tickFormat: powerOfTen,
        inset: 6,
      },
      marks: [
        Plot.ruleY([criterion], THRESHOLD),
        byKind.map((own, i) => joinedDots(own.map(pointOf), SERIES[i])),
        Plot.dot(rows.filter(({ converged }) => !converged).map(pointOf), RING),
      ],
    },
  };
}

/** The exponents of ten, two at least, that enclose some positive values. */
function decades(values: readonly number[]): number[] {
  const from = Math.floor(Math.log10(Math.min(...values)));
  const to = Math.ceil(Math.log10(Math.max(...values)));
  return range(Math.max(to - from, 1) + 1).map((i) => from + i);
}

/** Those of the counts that have room for a label on a log axis. */
function spacedOut(counts: readonly number[]): number[] {
  const sorted = counts.toSorted((a, b) => a - b);
  const least = (sorted[sorted.length - 1] / sorted[0]) ** 0.1;
  const kept = [sorted[0]];
  for (const count of sorted) {
    if (count > least * kept[kept.length - 1]) kept.push(count);
  }
  return kept;
}

function powerOfTen(value: number): string {
  const power = Math.round(Math.log10(value));
  const raised = String(power).replace(/./g, (digit) =>
    digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)],
  );
  return `${value <= 1.01 * FLOOR ? "≤" : ""}10${raised}`;
}
