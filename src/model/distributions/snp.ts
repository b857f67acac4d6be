import { lowDiscrepancy } from "../../numeric/low-discrepancy.js";
import {
  apply,
  cholesky,
  identity,
  invertLower,
  multiply,
  tabulate,
} from "../../numeric/matrix.js";
import { range, sum, zeros } from "../../numeric/vector.js";
import type { EffectDistribution } from "./distribution.js";
import { tiltedRule } from "./tilt.js";

/** The number of starts for one angle, for two, and for more. */
const START_COUNTS = [8, 128, 512];
/**
 * This many nodes per dimension are exact for the second moments under P² φ,
 * which are polynomials of degree 6.
 */
const MOMENT_POINTS = 4;

/**
 * The seminonparametric distribution of Gallant and Nychka: u has the density
 * P(u)² φ(u), and b is u standardised to mean 0 and covariance Λ Λ'.
 *
 * In the orthonormal Hermite basis, the coefficients of P lie on the unit
 * sphere. The shape parameters are their polar angles, and angles of 0 give the
 * normal distribution.
 */
export function snpDistribution(
  order: number,
  dimension: number,
  group: string,
): EffectDistribution {
  const size =
    dimension + (order === 2 ? (dimension * (dimension + 1)) / 2 : 0);
  return {
    kind: "snp",
    names: range(size).map((i) => `angle${i + 1}(${group})`),
    natural: (shape) => [...shape],
    components(shape, factor) {
      const tilt = monomials(onSphere(shape), dimension);
      const { nodes, weights } = tiltedRule(tilt, dimension, MOMENT_POINTS);
      const [mean] = multiply([weights], nodes);
      const covariance = tabulate(dimension, dimension, (i, j) =>
        sum(
          nodes.map((u, k) => weights[k] * (u[i] - mean[i]) * (u[j] - mean[j])),
        ),
      );
      const root = cholesky(covariance) ?? identity(dimension);

      // A negative SD would reflect the distribution that the angles describe.
      const positive = dimension === 1 ? [factor[0].map(Math.abs)] : factor;
      const combined = multiply(positive, invertLower(root));
      const shift = apply(combined, mean).map((value) => -value);
      return [{ logWeight: 0, factor: combined, shift, tilt }];
    },
    // Each arrangement of the roots of P among the clusters gives a local
    // maximum, so the starts cover all shapes. P and -P give the same
    // distribution, so half of the sphere is enough.
    starts() {
      const count = START_COUNTS[Math.min(size, START_COUNTS.length) - 1];
      const axes = lowDiscrepancy(count, size);
      const spread = range(count).map((k) =>
        axes.map((axis) => Math.PI * (axis[k] - 0.5)),
      );
      return [zeros(size), ...spread].map((shape) => ({ shape, shrinkage: 1 }));
    },
    canonical: (shape) =>
      shape.some((angle) => Math.abs(angle) > Math.PI / 2)
        ? anglesOf(onSphere(shape))
        : undefined,
  };
}

/**
 * The point on the unit sphere with these polar angles. The coefficient of the
 * constant term comes first.
 */
function onSphere(angles: readonly number[]): number[] {
  let radius = 1;
  const others = angles.map((angle) => {
    const coordinate = radius * Math.sin(angle);
    radius *= Math.cos(angle);
    return coordinate;
  });
  return [radius, ...others];
}

/** The angles within ±π/2 that give these coefficients or their negatives. */
function anglesOf([constant, ...others]: readonly number[]): number[] {
  const sign = constant < 0 ? -1 : 1;
  return others.map((coordinate, i) =>
    Math.atan2(sign * coordinate, Math.hypot(constant, ...others.slice(i + 1))),
  );
}

/**
 * Converts coefficients in the basis 1, uᵢ, uᵢuⱼ and (uᵢ² - 1)/√2 to those of
 * plain products.
 */
function monomials(
  coefficients: readonly number[],
  dimension: number,
): number[] {
  let [constant] = coefficients;
  const quadratic: number[] = [];
  for (let i = 0; i < dimension; i++) {
    for (let j = 0; j <= i; j++) {
      const coefficient = coefficients[1 + dimension + quadratic.length] ?? 0;
      quadratic.push(i === j ? coefficient / Math.SQRT2 : coefficient);
      if (i === j) constant -= coefficient / Math.SQRT2;
    }
  }
  return [...quadratic, ...coefficients.slice(1, 1 + dimension), constant];
}
