import type { FitRecord } from "../../batch/result.js";
import type { Effect } from "../../fit/inference/result.js";
import type { Note } from "../../note.js";
import { commonFormat, pValue } from "../../format.js";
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
  type Intervals,
  intervalText,
  intervalTitle,
  ratioGrid,
} from "./coefficients.js";
import {
  bootstrapIntervalSection,
  explainedSection,
  influenceSection,
  termSection,
} from "./inference.js";
import { meansSections } from "./means.js";
import { modelSection } from "./model.js";
import { randomSections } from "./random-effects.js";
import { responseSections } from "./response.js";

/** A fit in the order of lme4's summary, and then what `inference` adds. */
export function fitSections({
  fit,
  contrasts,
  inference,
}: Omit<FitRecord, "schema">): Section[] {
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
          ...meansSections(fit, inference),
          ...explainedSection(inference),
          ...influenceSection(inference),
          ...bootstrapIntervalSection(inference),
        ]
      : []),
    ...section("Notes", noteList([...fit.notes, ...(inference?.notes ?? [])])),
  ];
}

export function noteList(notes: readonly Note[]): Block {
  return list([...new Set(notes.map(({ message }) => message))]);
}

function contrastGrid(
  contrasts: readonly Effect[],
  intervals: Intervals,
): Block {
  const format = commonFormat(
    contrasts.map(({ se }) => se),
    3,
  );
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
