// The spline bases of R's package splines: bs() and ns().
import { dot, range, zeros } from "../numeric/vector.js";
import {
  matchArguments,
  readNumbers,
  readTruth,
  readWholeNumber,
} from "./arguments.js";
import { quantiles } from "./functions.js";
import { MAX_DEGREE } from "./polynomial.js";
import { givenBasis, type Scope } from "./scope.js";
import { type Call, deparse, errorAt } from "./syntax.js";

const MAX_DF = 100;

/** The values of all the basis functions at a point. */
type Basis = (x: number) => number[];

/** The columns of `bs(x, ...)` or `ns(x, ...)`. */
export function splineColumns(call: Call, scope: Scope): Float64Array[] {
  const natural = call.name === "ns";
  const [x, df, knots, intercept, boundary, order] = splineArguments(call);
  const values = scope.finite(x);
  const basis = scope.constants.keep(call, (): Basis => {
    const degree = order
      ? readWholeNumber(order, "The degree", 1, MAX_DEGREE)
      : 3;
    const dropped = readTruth(intercept) ? 0 : 1;
    const given = givenBasis(call, scope.table);
    const ends =
      given?.slice(0, 2) ??
      (boundary
        ? readNumbers(boundary, scope).sort((a, b) => a - b)
        : quantiles(values, [0, 1]));
    const [low, high] = ends;
    if (ends.length !== 2 || !(low < high) || !isFinite(high - low)) {
      throw boundary
        ? errorAt(boundary, "Boundary.knots must be two different numbers.")
        : errorAt(x, `${deparse(x)} is constant, so it has no spline.`);
    }
    // This is the number of columns when there are no interior knots.
    const least = (natural ? 2 : degree + 1) - dropped;
    const count = df ? readWholeNumber(df, '"df"', least, MAX_DF) - least : 0;
    const inside = values.filter((value) => value >= low && value <= high);
    const shares = range(count).map((k) => (k + 1) / (count + 1));
    const interior =
      given?.slice(2).sort((a, b) => a - b) ??
      (knots
        ? readNumbers(knots, scope).sort((a, b) => a - b)
        : quantiles(inside, shares));
    if (!interior.every((knot) => knot >= low && knot <= high)) {
      const message = `The knots of ${deparse(x)} must lie between the boundary knots, ${low} and ${high}. Move them, or give other Boundary.knots.`;
      throw errorAt(knots ?? call, message);
    }
    const repeat = (end: number): number[] => range(degree + 1).map(() => end);
    const all = [...repeat(low), ...interior, ...repeat(high)];
    if (natural) return naturalBasis(all, dropped);
    return (at) => bSplines(all, degree, at).slice(dropped);
  });
  const columns = basis(values[0]).map(() => new Float64Array(values.length));
  values.forEach((value, row) => {
    basis(value).forEach((entry, k) => (columns[k][row] = entry));
  });
  return columns;
}

/** The arguments x, df, knots, intercept, Boundary.knots and, in bs(), degree. */
export function splineArguments(call: Call): ReturnType<typeof matchArguments> {
  const last = ["intercept", "Boundary.knots"];
  if (call.name === "ns") {
    return matchArguments(call, ["x", "df", "knots", ...last]);
  }
  const parameters = ["x", "df", "knots", "degree", ...last];
  const [x, df, knots, degree, ...others] = matchArguments(call, parameters);
  return [x, df, knots, ...others, degree];
}

/**
 * All B-splines of a degree at x, or a derivative of them, by the recurrence of
 * Cox and de Boor. With wᵢ = tᵢ₊ₖ − tᵢ, the splines of degree k are
 *   Bᵢ,ₖ = (x − tᵢ) Bᵢ,ₖ₋₁ / wᵢ + (tᵢ₊ₖ₊₁ − x) Bᵢ₊₁,ₖ₋₁ / wᵢ₊₁,
 *   B′ᵢ,ₖ = k Bᵢ,ₖ₋₁ / wᵢ − k Bᵢ₊₁,ₖ₋₁ / wᵢ₊₁.
 * Beyond a boundary knot, the polynomial of the nearest interval continues.
 */
function bSplines(
  knots: readonly number[],
  degree: number,
  x: number,
  derivative = 0,
): number[] {
  const high = knots[knots.length - 1];
  const interval = knots.findLastIndex(
    (knot) => knot < high && knot <= Math.max(x, knots[0]),
  );
  const splines = zeros(knots.length - degree - 1);
  splines[interval] = 1;
  for (let k = 1; k <= degree; k++) {
    const differentiate = k > degree - derivative;
    for (let i = interval - k + 1; i <= interval; i++) {
      const share = splines[i] / (knots[i + k] - knots[i]);
      splines[i - 1] += share * (differentiate ? -k : knots[i + k] - x);
      splines[i] = share * (differentiate ? k : x - knots[i]);
    }
  }
  return splines;
}

/**
 * The cubic splines whose second derivative is 0 at both boundary knots, and
 * which are linear beyond them. R's basis is B Q without its first two columns,
 * where Q is from Householder's QR decomposition of the two constraints.
 */
function naturalBasis(knots: readonly number[], dropped: number): Basis {
  const cubic = (x: number, derivative: number): number[] =>
    bSplines(knots, 3, x, derivative).slice(dropped);
  const [low, high] = [knots[0], knots[knots.length - 1]];
  const first = reflection(cubic(low, 2));
  const second = reflection(first(cubic(high, 2)));
  return (x) => {
    const nearest = Math.min(Math.max(x, low), high);
    const values = cubic(nearest, 0);
    if (x !== nearest) {
      cubic(nearest, 1).forEach((slope, k) => {
        values[k] += slope * (x - nearest);
      });
    }
    return second(first(values));
  };
}

/**
 * Householder's reflection of `column` onto the first axis, with LINPACK's
 * choice of sign. The function returned reflects a vector and drops that axis.
 */
function reflection(column: number[]): (vector: number[]) => number[] {
  const length = Math.hypot(...column) * (column[0] < 0 ? -1 : 1);
  const normal = column.map((entry, k) => entry / length + Number(k === 0));
  return (vector) => {
    const multiple = dot(normal, vector) / normal[0];
    return vector.map((entry, k) => entry - multiple * normal[k]).slice(1);
  };
}
