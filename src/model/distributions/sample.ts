import type { Matrix } from "../../numeric/matrix.js";
import type { Random } from "../../numeric/random.js";
import { range } from "../../numeric/vector.js";
import type { Component } from "./distribution.js";
import { tiltedSampler } from "./tilt.js";

/** The first component at which the cumulative weight exceeds `probability`. */
export function componentAt(
  components: readonly Component[],
  probability: number,
): number {
  let cumulative = 0;
  const index = components.findIndex(
    ({ logWeight }) => (cumulative += Math.exp(logWeight)) > probability,
  );
  return index < 0 ? components.length - 1 : index;
}

/** Draws the random effects of `count` clusters, as one column for each effect. */
export type EffectSampler = (count: number, random: Random) => Float64Array[];

export function effectSampler(components: readonly Component[]): EffectSampler {
  const dimension = components[0].factor.length;
  const tilted = components.map(
    ({ tilt }) => tilt && tiltedSampler(tilt, dimension),
  );
  const factors = components.map(({ tilt, factor }) =>
    tilt ? factor : withPositiveDiagonal(factor),
  );
  return (count, random) => {
    const effects = range(dimension).map(() => new Float64Array(count));
    /** Sets b = Λu + μ in the clusters from `first` on, for which `u` has values. */
    const place = (index: number, u: ArrayLike<number>, first: number): void =>
      factors[index].forEach((row, i) => {
        const shift = components[index].shift[i];
        for (
          let at = 0, cluster = first, n = u.length;
          at < n;
          at += dimension
        ) {
          let sum = 0;
          for (let j = 0; j < dimension; j++) sum += row[j] * u[at + j];
          effects[i][cluster++] = shift + sum;
        }
      });
    if (components.length === 1 && !tilted[0]) {
      place(0, random.normals(count * dimension), 0);
      return effects;
    }
    for (let cluster = 0; cluster < count; cluster++) {
      const index =
        components.length > 1 ? componentAt(components, random.uniform()) : 0;
      place(
        index,
        tilted[index]?.(random) ?? random.normals(dimension),
        cluster,
      );
    }
    return effects;
  };
}

/**
 * A fit may end with either sign for a column of Λ. With the signs fixed, a seed
 * gives the same effects in both cases.
 */
function withPositiveDiagonal(factor: Matrix): Matrix {
  return factor.map((row) =>
    row.map((entry, j) => (factor[j][j] < 0 ? -entry : entry)),
  );
}
