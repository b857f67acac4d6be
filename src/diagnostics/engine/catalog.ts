import { coarsenedTests } from "../tests/random/coarsened/index.js";
import { conditional } from "../tests/random/conditional/index.js";
import { determinantTests } from "../tests/random/determinant.js";
import type { Diagnostic } from "./diagnostic.js";
import { fixedTests } from "../tests/fixed/index.js";
import { gradient } from "../tests/random/gradient/index.js";
import { informationMatrix } from "../tests/random/information-matrix.js";
import { varianceComponent } from "../tests/random/variance-component/index.js";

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
