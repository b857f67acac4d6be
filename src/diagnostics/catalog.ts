import { coarsenedTests } from "./coarsened/index.js";
import { conditional } from "./conditional/index.js";
import { determinantTests } from "./determinant.js";
import type { Diagnostic } from "./diagnostic.js";
import { fixedTests } from "./fixed/index.js";
import { gradient } from "./gradient/index.js";
import { informationMatrix } from "./information-matrix.js";
import { varianceComponent } from "./variance-component.js";

/** Every test, in the order of the report. */
export const DIAGNOSTICS: readonly Diagnostic[] = [
  ...determinantTests,
  informationMatrix,
  gradient,
  ...coarsenedTests,
  conditional,
  varianceComponent,
  ...fixedTests,
];
