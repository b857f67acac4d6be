import type { Effect } from "../../fit/inference/result.js";
import type { Note } from "../../note.js";
import { pValue } from "../../format.js";
import {
  type Block,
  grid,
  list,
  numberColumns,
  type Section,
  section,
  textColumns,
  withFigures,
} from "./blocks.js";
import {
  asEffect,
  coefficientGrid,
  degreesText,
  formatByErrors,
  type Intervals,
  intervalText,
  intervalTitle,
  ratioGrid,
} from "./coefficients.js";
import type { Fitted } from "./comparison.js";
import {
  bootstrapIntervalSection,
  explainedSection,
  influenceSection,
  termSection,
} from "./inference.js";
import { meansSections } from "./means.js";
import { modelSection } from "./model.js";
import { paperSection } from "./paper.js";
import { randomSections } from "./random-effects.js";
import { responseSections } from "./response.js";

/** The plots of a fit, which a layout without figures leaves out. */
export const PLOT_SECTION: Section = {
  title: "Plots",
  blocks: [],
  figures: [
    "forest",
    "quantiles",
    "frequencies",
    "spread",
    "scatter",
    "caterpillar",
    "effect-quantiles",
    "influence",
    "lines",
  ],
};

export function fitSections(
  record: Fitted,
  { details, changedFrom }: { details?: boolean; changedFrom?: string } = {},
): Section[] {
  const { fit, inference } = record;
  return [
    ...fitTables(record),
    ...(inference ? meansSections(fit, inference) : []),
    ...section("Notes", noteList([...fit.notes, ...(inference?.notes ?? [])])),
    ...(details ? [PLOT_SECTION, ...paperSection(record, changedFrom)] : []),
  ];
}

/** A fit in the order of lme4's summary, and then what `inference` adds. */
export function fitTables({ fit, contrasts, inference }: Fitted): Section[] {
  const ratios = (effects: readonly Effect[] = []): Block =>
    ratioGrid(effects, inference?.ratioName ?? null, inference);
  const combinations =
    inference?.contrasts ?? contrasts.map((each) => asEffect(each));
  return [
    ...modelSection(fit),
    ...withFigures(randomSections(fit, inference), "effects"),
    ...section(
      "Fixed effects",
      coefficientGrid(
        fit.fixed,
        inference?.coefficients,
        inference,
        fit.clusters,
      ),
      ratios(inference?.coefficients),
    ),
    ...responseSections(fit, inference),
    ...section(
      "Contrasts",
      contrastGrid(combinations, inference),
      ratios(combinations),
    ),
    ...(inference
      ? [
          ...termSection(inference),
          ...explainedSection(inference),
          ...influenceSection(inference),
          ...bootstrapIntervalSection(inference),
        ]
      : []),
  ];
}

export function noteList(notes: readonly Note[]): Block {
  return list([...new Set(notes.map(({ message }) => message))]);
}

function contrastGrid(
  contrasts: readonly Effect[],
  intervals: Intervals,
): Block {
  const format = formatByErrors(contrasts, 3);
  return grid(
    [
      ...textColumns(""),
      ...numberColumns("Estimate", "Std. error", "df", "p", "Bootstrap p"),
      ...numberColumns(intervalTitle(intervals)),
    ],
    contrasts.map((row) => [
      row.name,
      format(row.estimate),
      format(row.se),
      degreesText(row.df),
      pValue(row.p),
      row.bootstrapP === undefined ? "" : pValue(row.bootstrapP),
      intervalText(row, format),
    ]),
  );
}
