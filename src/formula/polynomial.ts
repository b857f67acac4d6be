import { matchArguments, readTruth, readWholeNumber } from "./arguments.js";
import { givenBasis, type Scope } from "./scope.js";
import { type Call, deparse, errorAt } from "./syntax.js";

export const MAX_DEGREE = 20;

export function polynomialArguments(
  call: Call,
): ReturnType<typeof matchArguments> {
  return matchArguments(call, ["x", "degree", "raw"]);
}

/** The columns of `poly(x, degree)`. */
export function polynomialColumns(call: Call, scope: Scope): Float64Array[] {
  const [x, order, raw] = polynomialArguments(call);
  const degree = order
    ? readWholeNumber(order, "The degree", 1, MAX_DEGREE)
    : 1;
  const values = scope.finite(x);
  if (readTruth(raw)) {
    const power = (k: number): Float64Array => values.map((v) => v ** (k + 1));
    return Array.from({ length: degree }, (_, k) => power(k));
  }
  const recurrence = scope.constants.keep(
    call,
    () => givenBasis(call, scope.table) ?? [],
  );
  if (recurrence.length === 0 && new Set(values).size <= degree) {
    const message = `${deparse(x)} needs more than ${degree} distinct values for this degree.`;
    throw errorAt(call, message);
  }
  return orthonormal(values, degree, recurrence);
}

/**
 * Stieltjes' recurrence, βₖ₊₁ pₖ₊₁ = (x − αₖ) pₖ − βₖ pₖ₋₁ with p₀ = 1/β₀.
 * `recurrence` holds β₀, α₀, β₁, α₁, ... If it is empty, they are computed from
 * x and stored in it.
 */
function orthonormal(
  x: Float64Array,
  degree: number,
  recurrence: number[],
): Float64Array[] {
  let beta = (recurrence[0] ??= Math.sqrt(x.length));
  let previous = new Float64Array(x.length);
  let current = new Float64Array(x.length).fill(1 / beta);
  const columns: Float64Array[] = [];
  for (let k = 1; k <= degree; k++) {
    const alpha = (recurrence[2 * k - 1] ??= current.reduce(
      (sum, p, i) => sum + x[i] * p * p,
      0,
    ));
    const next = current.map((p, i) => (x[i] - alpha) * p - beta * previous[i]);
    beta = recurrence[2 * k] ??= Math.sqrt(
      next.reduce((sum, p) => sum + p * p, 0),
    );
    [previous, current] = [current, next.map((p) => p / beta)];
    columns.push(current);
  }
  return columns;
}
