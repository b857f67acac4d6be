import type { Determinants } from "../../study/quadrature-task.js";
import type {
  QuadratureRow,
  QuadratureResult,
} from "../../study/quadrature.js";
import { counted } from "../../wording.js";
import { decimals, significant } from "../../format.js";
import {
  type Block,
  facts,
  grid,
  withFigures,
  numberColumns,
  paragraph,
  type Section,
  section,
  textColumns,
} from "./blocks.js";
import { noteList } from "./fit.js";
import { modelSection } from "./model.js";

export function quadratureSections(study: QuadratureResult): Section[] {
  const { fit, criterion, enough, failed, notes } = study;
  const failures = failed.map(({ points, adaptive, reason }) => ({
    code: "failed",
    message: `${counted(points, adaptive ? "adaptive node" : "plain node")}: ${reason}`,
  }));
  return [
    ...withFigures(
      section(
        "Nodes per dimension that are enough",
        facts([
          ["Adaptive", describeCount(enough.adaptive)],
          ["Plain", describeCount(enough.plain)],
        ]),
        paragraph(
          `A count is enough if, with it and with every larger one tried, the log-likelihood is within ${criterion.logLikError} ` +
            `of the reference fit's and each estimate within ${criterion.drift} standard errors.`,
        ),
      ),
      "quadrature",
    ),
    ...modelSection(fit).map((each) => ({ ...each, title: "Reference fit" })),
    ...ruleSections(study, true),
    ...ruleSections(study, false),
    ...section("Notes", noteList([...notes, ...failures, ...fit.notes])),
  ];
}

function describeCount(points: number | null): string {
  return points === null ? "none of the counts tried" : String(points);
}

function ruleSections(study: QuadratureResult, adaptive: boolean): Section[] {
  const rows = study.rows.filter((row) => row.adaptive === adaptive);
  const kind = adaptive ? "Adaptive" : "Plain";
  if (rows.length === 0) return [];
  return [
    ...section(
      `${kind} rules: error, determinant tests (chi-squared) and time`,
      errorGrid(rows, study),
    ),
    ...section(
      `${kind} rules: drift of the estimates, in standard errors`,
      driftGrid(rows),
    ),
  ];
}

function errorGrid(rows: QuadratureRow[], reference: QuadratureResult): Block {
  const tests = Object.keys(reference.determinants);
  const statistics = (determinants: Determinants): string[] =>
    Object.values(determinants).map((value) => significant(value, 3));
  return grid(
    [
      ...numberColumns("Nodes", "logLik error"),
      ...numberColumns(...tests.map((id) => id.replace("erminant", "")), "ms"),
      ...textColumns(""),
    ],
    [
      ...rows.map((row) => [
        String(row.points),
        smallNumber(row.logLikError, 4),
        ...statistics(row.determinants),
        significant(row.milliseconds, 2),
        remarkOn(row),
      ]),
      [
        "auto",
        "",
        ...statistics(reference.determinants),
        significant(reference.milliseconds, 2),
        "reference",
      ],
    ],
  );
}

function remarkOn({ converged, accurate }: QuadratureRow): string {
  if (!converged) return "not converged";
  return accurate ? "accurate" : "";
}

/** A row for each parameter, since names are long and counts are short. */
function driftGrid(rows: readonly QuadratureRow[]): Block {
  return grid(
    [
      ...textColumns("Nodes"),
      ...numberColumns(...rows.map(({ points }) => String(points))),
    ],
    rows[0].parameters.map(({ name }, i) => [
      name,
      ...rows.map(({ parameters }) => smallNumber(parameters[i].drift, 3)),
    ]),
  );
}

/** Fixed decimals, unless a poor rule has made the value huge. */
function smallNumber(value: number | null, places: number): string {
  return Math.abs(value ?? 0) < 1e4
    ? decimals(value, places)
    : significant(value, 2);
}
