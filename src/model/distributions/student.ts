import { scaled } from "../../numeric/matrix.js";
import { sum } from "../../numeric/vector.js";
import type { EffectDistribution } from "./distribution.js";

/** A mixture of centred normals that differ only in a known scale. */
function scaleMixture(
  kind: EffectDistribution["kind"],
  scales: readonly number[],
  logWeights: readonly number[],
): EffectDistribution {
  return {
    kind,
    names: [],
    natural: () => [],
    starts: () => [{ shape: [], shrinkage: 1 }],
    components: (_, factor) =>
      scales.map((scale, i) => ({
        logWeight: logWeights[i],
        factor: scaled(factor, scale),
        shift: factor.map(() => 0),
      })),
  };
}

export const normalDistribution = scaleMixture("normal", [1], [0]);

/** Scales whose log density is this far below its maximum are left out. */
const TAIL = 23;

/**
 * The t distribution with covariance Λ Λ' is a scale mixture: given w ~ χ²/ν,
 * it is normal with that covariance times (ν - 2)/(ν w). The density of x = log
 * w is proportional to exp(ν (x - eˣ)/2), and the trapezoid rule in x
 * reproduces the t density to 1e-7.
 */
export function studentDistribution(degrees: number): EffectDistribution {
  const step = 1 / Math.sqrt(3.5 + degrees / 1.5);
  return {
    ...onGridOfScales(degrees, step, TAIL),
    coarse: onGridOfScales(degrees, 3 * step, TAIL / 4),
  };
}

function onGridOfScales(
  degrees: number,
  step: number,
  tail: number,
): EffectDistribution {
  const logDensity = (x: number): number => (degrees * (x - Math.expm1(x))) / 2;
  const grid: number[] = [];
  // The grid extends further towards large scales, which outlying clusters
  // need.
  for (let x = 0; logDensity(x) > -tail - degrees ** 0.5; x -= step) {
    grid.unshift(x);
  }
  for (let x = step; logDensity(x) > -tail; x += step) grid.push(x);
  const logTotal = Math.log(sum(grid.map((x) => Math.exp(logDensity(x)))));
  return scaleMixture(
    "t",
    grid.map((x) => Math.sqrt((1 - 2 / degrees) * Math.exp(-x))),
    grid.map((x) => logDensity(x) - logTotal),
  );
}
