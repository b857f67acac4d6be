import { determinantTests } from "./determinant.js";
import type { Diagnostic } from "./diagnostic.js";

/**
 * Every test, in the order of the report. All run by default, and each enters
 * the verdict on its own part.
 */
export const DIAGNOSTICS: readonly Diagnostic[] = [
  ...determinantTests,
];
