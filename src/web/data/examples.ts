import type { DiagnoseOptions } from "../../diagnostics/options.js";
import type { FitOptions } from "../../model/options.js";

/** The files of examples/data, which scripts/build/page.ts puts in place. */
declare const EXAMPLE_FILES: Record<string, string>;

export interface Example {
  readonly name: string;
  /** The kind of model that it shows. */
  readonly kind: string;
  readonly credit: string;
  readonly options: FitOptions & DiagnoseOptions;
}

export const EXAMPLES: readonly Example[] = [
  {
    name: "sleepstudy",
    kind: "linear",
    credit:
      "Reaction times over days of too little sleep. Belenky et al. (2003). From the R package lme4 (GPL ≥ 2).",
    options: { formula: "Reaction ~ Days + (1 | Subject)" },
  },
  {
    name: "toenail",
    kind: "binary",
    credit:
      "A trial of two treatments for toenail infection. De Backer et al. (1996, 1998); Lesaffre & Spiessens (2001); data supplied by Novartis, Belgium. From the R package mice (GPL ≥ 2).",
    options: {
      formula: "outcome ~ treatment * time + (1 | id)",
      family: "binomial",
      contrast: "treatment + 12 * treatment:time",
    },
  },
  {
    name: "epil",
    kind: "counts",
    credit:
      "Seizures in a trial of progabide. Thall & Vail (1990). From the R package MASS (GPL 2 or 3).",
    options: {
      formula: "y ~ trt + lbase + period + (1 | subject)",
      family: "poisson",
    },
  },
  {
    name: "penicillin",
    kind: "crossed",
    credit:
      "Six samples of penicillin, each assayed on 24 plates. Davies & Goldsmith (1972). From the R package lme4 (GPL ≥ 2).",
    options: { formula: "diameter ~ 1 + (1 | plate) + (1 | sample)" },
  },
  {
    name: "soybean",
    kind: "nonlinear",
    credit:
      "The growth of soybean leaves in 48 plots. Davidian & Giltinan (1995). From the R package nlme (GPL ≥ 2).",
    options: {
      formula: "weight ~ Asym / (1 + exp(rate * (Time/10 - xmid)))",
      start: "Asym=18,xmid=5,rate=-1",
      param: "Asym ~ 1 + (1 | Plot)",
      variance: "power",
      correlation: "ar1",
    },
  },
];

export function fileOf({ name }: Example): File {
  const fileName = `${name}.csv`;
  return new File([EXAMPLE_FILES[fileName]], fileName, { type: "text/csv" });
}
