// The papers to cite for the tests that ran.
import type { TestId } from "../../diagnostics/engine/catalog.js";

export interface Reference {
  /** As it is cited in a sentence. */
  readonly citation: string;
  readonly entry: string;
}

/** Each paper, after the start of the ids of its tests. */
const PAPERS: readonly [ids: string, citation: string, entry: string][] = [
  [
    "determinant",
    "Alonso et al., 2008",
    "Alonso, A., Litière, S. and Molenberghs, G. (2008). A family of tests to detect misspecifications in the random-effects structure of generalized linear mixed models. Computational Statistics & Data Analysis.",
  ],
  [
    "gradient",
    "Drikvandi et al., 2017",
    "Drikvandi, R., Verbeke, G. and Molenberghs, G. (2017). Diagnosing misspecification of the random-effects distribution in mixed models. Biometrics.",
  ],
  [
    "coarsened",
    "Huang, 2009",
    "Huang, X. (2009). Diagnosis of random-effect model misspecification in generalized linear mixed models for binary response. Biometrics.",
  ],
  [
    "coarsened",
    "Huang, 2011",
    "Huang, X. (2011). Detecting random-effects model misspecification via coarsened data. Computational Statistics & Data Analysis.",
  ],
  [
    "partition",
    "Korre and Vasdekis, 2018",
    "Korre, A. K. and Vasdekis, V. G. S. (2018). Goodness of fit tests for random effect models with binary responses. Statistics in Medicine.",
  ],
  [
    "variance-component",
    "Lin, 1997",
    "Lin, X. (1997). Variance component testing in generalised linear models with random effects. Biometrika.",
  ],
  [
    "cumulative-residual",
    "Pan and Lin, 2005",
    "Pan, Z. and Lin, D. Y. (2005). Goodness-of-fit methods for generalized linear mixed models. Biometrics.",
  ],
  [
    "conditional",
    "Tchetgen and Coull, 2006",
    "Tchetgen, E. J. and Coull, B. A. (2006). A diagnostic test for the mixing distribution in a generalised linear mixed model. Biometrika.",
  ],
  [
    "information-matrix",
    "White, 1982",
    "White, H. (1982). Maximum likelihood estimation of misspecified models. Econometrica.",
  ],
];

export function referencesFor(tests: readonly TestId[]): Reference[] {
  return PAPERS.filter(([ids]) => tests.some((id) => id.startsWith(ids))).map(
    ([, citation, entry]) => ({ citation, entry }),
  );
}
