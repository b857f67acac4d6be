import type { Table } from "../data/table.js";
import { matchArguments } from "./arguments.js";
import { type Constants, evaluateNumbers } from "./evaluate.js";
import { type Call, deparse, errorAt, truthOf } from "./syntax.js";

const MAX_DEGREE = 20;

/** The columns of `poly(x, degree)`. */
export function polynomialColumns(
  call: Call,
  table: Table,
  constants: Constants,
): Float64Array[] {
  const [x, order, raw] = matchArguments(call, ["x", "degree", "raw"]);
  const degree = !order ? 1 : order.kind === "number" ? order.value : NaN;
  if (!Number.isInteger(degree) || degree < 1 || degree > MAX_DEGREE) {
    const message = `The degree must be a whole number from 1 to ${MAX_DEGREE}.`;
    throw errorAt(order ?? call, message);
  }
  if (raw && truthOf(raw) === undefined) {
    throw errorAt(raw, '"raw" must be TRUE or FALSE.');
  }
  const values = evaluateNumbers(x, table, constants);
  if (raw && truthOf(raw)) {
    const power = (k: number): Float64Array => values.map((v) => v ** (k + 1));
    return Array.from({ length: degree }, (_, k) => power(k));
  }
  const recurrence = [...(constants.get(call) ?? [])];
  if (recurrence.length === 0 && new Set(values).size <= degree) {
    const message = `${deparse(x)} needs more than ${degree} distinct values for this degree.`;
    throw errorAt(call, message);
  }
  constants.set(call, recurrence);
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
