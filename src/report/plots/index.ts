import { byKind, type Result } from "../result.js";
import { bootstrapFigure } from "./bootstrap.js";
import { coarsenedFigure } from "./coarsened.js";
import { effectsFigure } from "./effects.js";
import type { Figure } from "./figure.js";
import { gradientFigure } from "./gradient.js";
import { powerFigures } from "./power.js";
import { quadratureFigure } from "./quadrature.js";
import { residualsFigure } from "./residuals.js";

/** Every figure that a result has the numbers for. Sections say where each goes. */
export function figuresOf(result: Result): Figure[] {
  return byKind(result, {
    diagnosis: (diagnosis) => [
      ...gradientFigure(diagnosis),
      ...effectsFigure(diagnosis),
      ...coarsenedFigure(diagnosis),
      ...residualsFigure(diagnosis),
      ...bootstrapFigure(diagnosis, "random"),
      ...bootstrapFigure(diagnosis, "fixed"),
    ],
    quadrature: quadratureFigure,
    study: powerFigures,
    limit: () => [],
    fit: () => [],
  });
}
