import type { DiagnoseOptions } from "../../diagnostics/options.js";
import type { FitOptions } from "../../model/options.js";

/** The files of examples/data, which scripts/build/page.ts puts in place. */
declare const EXAMPLE_FILES: Record<string, string>;

export interface Example {
  readonly name: string;
  readonly credit: string;
  readonly options: FitOptions & DiagnoseOptions;
}

export const EXAMPLES: readonly Example[] = [
  {
    name: "toenail",
    credit:
      "A trial of two treatments for toenail infection. De Backer et al. (1996, 1998); Lesaffre & Spiessens (2001); data supplied by Novartis, Belgium. From the R package mice (GPL ≥ 2).",
    options: {
      formula: "outcome ~ treatment * time + (1 | id)",
      family: "binomial",
      contrast: "treatment + 12 * treatment:time",
    },
  },
  {
    name: "soybean",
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
