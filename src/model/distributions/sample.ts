import { apply, type Matrix } from "../../numeric/matrix.js";
import type { Random } from "../../numeric/random.js";
import { plus } from "../../numeric/vector.js";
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

/**
 * A fit may end with either sign for a column of Λ. The draws take the sign of
 * the diagonal, so that a seed gives the same effects in both cases.
 */
function normalSampler(factor: Matrix): (random: Random) => number[] {
  const signs = factor.map((row, i) => (row[i] < 0 ? -1 : 1));
  return (random) => signs.map((sign) => sign * random.normal());
}

/** Returns a function that draws one cluster's random effects. */
export function effectSampler(
  components: readonly Component[],
): (random: Random) => number[] {
  const samplers = components.map(({ tilt, factor }) =>
    tilt ? tiltedSampler(tilt, factor.length) : normalSampler(factor),
  );
  return (random) => {
    const index =
      components.length > 1 ? componentAt(components, random.uniform()) : 0;
    const { factor, shift } = components[index];
    return plus(shift, apply(factor, samplers[index](random)));
  };
}
