import { byKind, type Result } from "../result.js";
import type { Section } from "./blocks.js";
import { diagnosisSections } from "./diagnosis.js";
import { fitSections } from "./fit.js";
import { limitSections } from "./limit.js";
import { quadratureSections } from "./quadrature.js";
import { studySections } from "./study.js";

export function sectionsOf(result: Result): Section[] {
  return byKind(result, {
    diagnosis: diagnosisSections,
    quadrature: quadratureSections,
    study: studySections,
    limit: limitSections,
    fit: fitSections,
  });
}
