// Cumulative sums of the residuals, among paths simulated under the model.
import * as Plot from "@observablehq/plot";
import type { ResidualProcess } from "../../diagnostics/tests/fixed/cumulative-residual/suprema.js";
import { type Diagnosis, findTest } from "../../diagnostics/result.js";
import { pEquals, significant } from "../../format.js";
import {
  extent,
  type Figure,
  figure,
  type Panel,
  shortened,
} from "./figure.js";
import { GREY, lineKey, OBSERVED, pairs, REFERENCE } from "./styles.js";

const NULL_PATH = { stroke: GREY, strokeWidth: 0.7, strokeOpacity: 0.55 };
const LONGEST_LABEL = 30;

export function residualsFigure({ tests }: Diagnosis): Figure[] {
  const test = findTest(tests, "cumulative-residual");
  return figure({
    id: "residuals",
    title: "Cumulative residuals among null paths",
    reading:
      "Under the right mean the bold path looks like the thin ones. Where it climbs the model predicts too little, and where it falls, too much.",
    legend: [
      lineKey("Observed", OBSERVED),
      lineKey("Simulated under the model", NULL_PATH),
    ],
    panels: (test?.details.processes ?? []).map(panelOf),
  });
}

function panelOf(process: ResidualProcess): Panel {
  const { over, label, x, observed, nullPaths, supremum, p } = process;
  const path = (sums: number[], style: object): Plot.Markish =>
    Plot.line(pairs(x, sums), style);
  const axis = over === "joint" ? "share of the rows summed" : label;
  return {
    title: `Over ${over === "mean" ? "the " : ""}${label}`,
    remark: pEquals(p),
    description: `Residuals summed over ${label} go as far as ${significant(supremum, 3)} from 0, with ${pEquals(p)}.`,
    plot: {
      x: { label: shortened(axis, LONGEST_LABEL), domain: extent(x, 0.02) },
      y: {
        label: "Cumulative residual",
        domain: extent([0, ...observed, ...nullPaths.flat()], 0.05),
      },
      marks: [
        nullPaths.map((sums) => path(sums, NULL_PATH)),
        Plot.ruleY([0], REFERENCE),
        path(observed, OBSERVED),
      ],
    },
  };
}
