import { byKind, type Result } from "../result.js";
import type { Section } from "./blocks.js";
import { type Context, diagnosisSections } from "./diagnosis.js";
import { fitSections } from "./fit.js";
import { limitSections } from "./limit.js";
import { quadratureSections } from "./quadrature.js";
import { studySections } from "./study.js";

export function sectionsOf(result: Result, context: Context = {}): Section[] {
  return byKind(result, {
    diagnosis: (diagnosis) => diagnosisSections(diagnosis, context),
    quadrature: quadratureSections,
    study: studySections,
    limit: limitSections,
    fit: (record) => fitSections(record, context),
  });
}
