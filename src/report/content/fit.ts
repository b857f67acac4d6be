import type { Contrast } from "../../fit/inference/contrast.js";
import type { FitResult } from "../../fit/result.js";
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
import { coefficientGrid } from "./coefficients.js";
import { modelSection } from "./model.js";
import { randomSections } from "./random-effects.js";
import { responseSections } from "./response.js";

/** A fit in the order of lme4's summary. */
export function fitSections(
  fit: FitResult,
  contrasts: readonly Contrast[] = [],
): Section[] {
  return [
    ...modelSection(fit),
    ...withFigures(randomSections(fit), "effects"),
    ...section("Fixed effects", coefficientGrid(fit.fixed)),
    ...responseSections(fit),
    ...section("Contrasts", contrastGrid(contrasts)),
    ...section("Notes", noteList(fit.notes)),
  ];
}

export function noteList(notes: readonly Note[]): Block {
  return list([...new Set(notes.map(({ message }) => message))]);
}

function contrastGrid(contrasts: readonly Contrast[]): Block {
  const format = commonFormat(
    contrasts.map(({ se }) => se),
    3,
  );
  return grid(
    [
      ...textColumns(""),
      ...numberColumns("Estimate", "Std. error", "p", "95% interval"),
    ],
    contrasts.map(({ name, estimate, se, p, lower, upper }) => [
      name,
      format(estimate),
      format(se),
      pValue(p),
      se === null ? "" : `${format(lower)} to ${format(upper)}`,
    ]),
  );
}
