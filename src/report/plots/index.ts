import type { FitRecord } from "../../batch/result.js";
import { byKind, type Result } from "../result.js";
import { bootstrapFigure } from "./bootstrap.js";
import { coarsenedFigure } from "./coarsened.js";
import { effectsFigure } from "./effects.js";
import { withEvidence } from "./evidence.js";
import type { Figure } from "./figure.js";
import { forestFigure } from "./forest.js";
import { frequenciesFigure } from "./frequencies.js";
import { gradientFigure } from "./gradient.js";
import { caterpillarFigure, influenceFigure, linesFigure } from "./levels.js";
import { powerFigures } from "./power.js";
import { quadratureFigure } from "./quadrature.js";
import { effectQuantilesFigure, residualQuantilesFigure } from "./quantiles.js";
import { residualsFigure } from "./residuals.js";
import { momentFigure, scatterFigure } from "./trends.js";

/** Every figure that a result has the numbers for. Sections say where each goes. */
export function figuresOf(result: Result): Figure[] {
  return byKind(result, {
    diagnosis: (diagnosis) =>
      withEvidence(diagnosis, [
        ...forestFigure(diagnosis, diagnosis.repaired),
        ...fitFigures(diagnosis),
        ...gradientFigure(diagnosis),
        ...effectsFigure(diagnosis),
        ...coarsenedFigure(diagnosis),
        ...residualsFigure(diagnosis),
        ...bootstrapFigure(diagnosis, "random"),
        ...bootstrapFigure(diagnosis, "fixed"),
      ]),
    quadrature: quadratureFigure,
    study: powerFigures,
    limit: () => [],
    fit: (record) => [...forestFigure(record), ...fitFigures(record)],
  });
}

function fitFigures({ plots, inference }: FitRecord): Figure[] {
  const influence = influenceFigure(inference?.influence ?? []);
  if (!plots) return influence;
  return [
    ...residualQuantilesFigure(plots),
    ...frequenciesFigure(plots),
    ...momentFigure("spread", plots.trends.slice(0, 1)),
    ...scatterFigure(plots.trends),
    ...caterpillarFigure(plots.effects),
    ...effectQuantilesFigure(plots.effects),
    ...influence,
    ...linesFigure(plots.lines, plots.response),
  ];
}
