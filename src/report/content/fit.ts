import type { Contrast } from "../../fit/inference/contrast.js";
import type { Coefficient, FitResult } from "../../fit/result.js";
import type { Note } from "../../note.js";
import { commonFormat, decimals, pValue } from "../format.js";
import {
  type Block,
  grid,
  withFigures,
  list,
  numberColumns,
  type Section,
  section,
  textColumns,
} from "./blocks.js";
import { modelSection } from "./model.js";
import { randomSections } from "./random-effects.js";

/** A fit in the order of lme4's summary. */
export function fitSections(
  fit: FitResult,
  contrasts: readonly Contrast[] = [],
): Section[] {
  return [
    ...modelSection(fit),
    ...withFigures(randomSections(fit), "effects"),
    ...section("Fixed effects", coefficientGrid(fit.fixed)),
    ...section("Contrasts", contrastGrid(contrasts)),
    ...section("Notes", noteList(fit.notes)),
  ];
}

export function noteList(notes: readonly Note[]): Block {
  return list([...new Set(notes.map(({ message }) => message))]);
}

function coefficientGrid(coefficients: readonly Coefficient[]): Block {
  const format = commonFormat(coefficients.map(({ se }) => se));
  const robust = coefficients.some(({ robustSe }) => robustSe !== null);
  return grid(
    [
      ...textColumns(""),
      ...numberColumns("Estimate", "Std. error", "z", "p", "Robust s.e."),
    ],
    coefficients.map(({ name, estimate, se, z, p, robustSe, held }) => [
      name,
      format(estimate),
      ...(held ? ["held", "", ""] : [format(se), decimals(z, 2), pValue(p)]),
      robust && !held ? format(robustSe) : "",
    ]),
  );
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
