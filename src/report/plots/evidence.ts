// The figure that shows each finding.
import type { Finding } from "../../diagnostics/findings/result.js";
import type {
  FaultPlot,
  PlotData,
} from "../../diagnostics/plot-data/result.js";
import type { Diagnosis } from "../../diagnostics/result.js";
import type { FigureId } from "../content/blocks.js";
import type { Figure } from "./figure.js";
import { linesFigure } from "./levels.js";
import { effectQuantilesFigure, levelMeansFigure } from "./quantiles.js";
import { momentFigure } from "./trends.js";

/** Adds the findings' figures, and leaves out the `general` ones that they repeat. */
export function withEvidence(
  { findings, plots }: Diagnosis,
  general: readonly Figure[],
): Figure[] {
  const evidence: Figure[] = [];
  findings.forEach((finding, i) => {
    const choices = evidenceFor(finding, plots?.faults[i], plots, general);
    const isNew = (each: Figure): boolean =>
      evidence.every((other) => other.panels !== each.panels);
    const chosen = choices.find(isNew) ?? choices.at(0);
    if (chosen) evidence.push({ ...chosen, id: `finding-${i}` });
  });
  const isRepeated = ({ title, panels }: Figure): boolean =>
    evidence.some(
      (each) => each.title === title && each.panels.length === panels.length,
    );
  return [...evidence, ...general.filter((each) => !isRepeated(each))];
}

/** The figures that could show a finding, with the best first. */
function evidenceFor(
  { code, part, group, term }: Finding,
  fault: FaultPlot | null | undefined,
  plots: PlotData | undefined,
  general: readonly Figure[],
): Figure[] {
  const withId = (id: FigureId): Figure[] =>
    general.filter((each) => each.id === id);
  if (fault && plots) return faultFigure(fault, plots.response);
  if (code === "zero-inflation") return withId("frequencies");
  if (code.endsWith("dispersion")) {
    return [...withId("spread"), ...withId("quantiles")];
  }
  if (part === "response") {
    return [...withId("quantiles"), ...withId("frequencies")];
  }
  if (part === "fixed") {
    const [first] = [...withId("residuals"), ...withId("scatter")];
    return first ? [{ ...first, panels: first.panels.slice(0, 1) }] : [];
  }
  const own = (plots?.effects ?? []).filter((each) => each.group === group);
  const effect = own.find((each) => each.term === term) ?? own.at(0);
  return [
    ...effectQuantilesFigure(effect ? [effect] : []),
    ...withId("gradient"),
    ...withId("effect-quantiles"),
  ];
}

function faultFigure(fault: FaultPlot, response: string): Figure[] {
  switch (fault.kind) {
    case "lines":
      return linesFigure(fault.lines, response, true);
    case "level-means":
      return levelMeansFigure(fault.group, fault.quantiles);
    default:
      return momentFigure(fault.kind, fault.trends);
  }
}
