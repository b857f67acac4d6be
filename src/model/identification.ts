import type { Note } from "../note.js";
import { range } from "../numeric/vector.js";
import type { RandomPart } from "./random-part.js";
import { orthogonalise, regress } from "./scaling.js";

/**
 * Notes random terms that overlap, as (x | g) + (t | g) do in the intercept, or
 * as the intercept and the levels of h do in (h || g). The likelihood depends on
 * Σ only through Z Σ Z′, so it determines as many quantities as there are
 * linearly independent matrices zᵢ zⱼ′ + zⱼ zᵢ′ among the free elements (i, j).
 */
export function overlapNote(random: RandomPart): Note | undefined {
  const { blocks, effects, columns, predictorOf, parameterisation } = random;
  for (const [k, { group }] of blocks.entries()) {
    if (!blocks.slice(0, k).some((block) => block.group === group)) continue;
    for (const predictor of new Set(predictorOf)) {
      const members = range(effects.length).filter(
        (i) => effects[i].group === group && predictorOf[i] === predictor,
      );
      const z = members.map((i) => columns[i]);
      const basis = orthogonalise(z, 1).columns;
      if (basis.length === members.length) continue;
      const coordinates = z.map(
        (column) => regress(column, basis).coefficients,
      );
      const matrices = parameterisation.free
        .filter(({ entry }) => entry.every((i) => members.includes(i)))
        .map(({ entry }) => {
          const [a, b] = entry.map((i) => coordinates[members.indexOf(i)]);
          return Float64Array.from(
            a.flatMap((_, r) => b.map((_, c) => a[r] * b[c] + b[r] * a[c])),
          );
        });
      const determined = orthogonalise(matrices, 1).kept.length;
      if (determined === matrices.length) continue;
      return {
        code: "not-identified",
        message: `The random terms of "${group}" overlap, so ${matrices.length} variances and covariances describe only ${determined} quantities, and other values of them fit as well. The log-likelihood and the fixed effects are not affected. To avoid this, put the effects in one term, with a single bar.`,
      };
    }
  }
  return undefined;
}
