// How a factor's levels become columns of a model matrix.
import type { Column } from "../data/column.js";
import { dot, range } from "../numeric/vector.js";
import { levelNames } from "./levels.js";

/** The contrasts of unordered factors: R's contr.treatment or contr.sum. */
export type Coding = "treatment" | "sum";

/** One column: the end of its name, and its value at each level. */
export interface Contrast {
  readonly suffix: string;
  readonly values: readonly number[];
}

/** The contrasts that came with a column, if any did. */
export function givenContrasts(
  levels: readonly string[],
  { contrasts }: Column,
): Contrast[] | undefined {
  return contrasts?.names.map((suffix, k) => ({
    suffix,
    values: levels.map((level) => contrasts.rows.get(level)?.[k] ?? NaN),
  }));
}

export function contrastsOf(
  levels: readonly string[],
  kind: Coding | "polynomial" | "indicators",
): Contrast[] {
  if (kind === "polynomial") return polynomialContrasts(levels.length);
  const indicators = levelNames(levels).map((suffix, k) => ({
    suffix,
    values: levels.map((_, level) => Number(level === k)),
  }));
  if (kind === "indicators") return indicators;
  if (kind !== "sum") return indicators.slice(1);
  return indicators.slice(0, -1).map(({ values }, k) => ({
    suffix: `${k + 1}`,
    values: values.with(-1, -1),
  }));
}

/**
 * R's contr.poly: orthonormal polynomials in equally spaced scores. Each is the
 * last one times the score, made orthogonal to all before it. The three-term
 * recurrence of poly() would lose accuracy at degrees near the number of levels.
 */
function polynomialContrasts(count: number): Contrast[] {
  const columns = [range(count).map(() => 1 / Math.sqrt(count))];
  for (let degree = 1; degree < count; degree++) {
    let next = columns[degree - 1].map((p, k) => p * (k - (count - 1) / 2));
    for (const earlier of columns.toReversed()) {
      const overlap = dot(next, earlier);
      next = next.map((p, k) => p - overlap * earlier[k]);
    }
    const length = Math.hypot(...next);
    columns.push(next.map((p) => p / length));
  }
  return columns.slice(1).map((values, k) => ({
    suffix: [".L", ".Q", ".C"][k] ?? `^${k + 1}`,
    values,
  }));
}
