// The residuals of each row, given its `mu`.
import { normalQuantile } from "../numeric/normal.js";
import type { Random } from "../numeric/random.js";
import { type Conditional, rowParameters } from "./conditional.js";

/** The response less its mean. Successes are taken as a share of the trials. */
export function responseResiduals(
  response: Float64Array,
  mus: Float64Array,
  conditional: Conditional,
): Float64Array {
  const parametersOf = rowParameters(conditional);
  return response.map((y, row) => {
    const parameters = parametersOf(row, mus[row]);
    const mean = conditional.family.mean?.(parameters) ?? parameters.mu;
    return y / parameters.trials - mean;
  });
}

/**
 * The response residual over its SD. For t errors with at most 2 degrees of
 * freedom, which have no SD, it is over their scale.
 */
export function pearsonResiduals(
  response: Float64Array,
  mus: Float64Array,
  conditional: Conditional,
): Float64Array {
  const parametersOf = rowParameters(conditional);
  return responseResiduals(response, mus, conditional).map((residual, row) => {
    if (residual === 0) return 0;
    const parameters = parametersOf(row, mus[row]);
    const variance = conditional.family.variance(parameters);
    const spread = variance < Infinity ? variance : 1 / parameters.precision;
    return (parameters.trials * residual) / Math.sqrt(spread);
  });
}

/** A distribution function cannot come closer to 1 than this in double precision. */
const SMALLEST_TAIL = 2 ** -53;

/**
 * Φ⁻¹(F(y)), which is standard normal if F is the response's distribution
 * function. Where F jumps at y, a point within the jump is drawn (Dunn and
 * Smyth, 1996). Correlated errors are each taken given the one before.
 */
export function quantileResiduals(
  response: Float64Array,
  mus: Float64Array,
  conditional: Conditional,
  random: Random,
): Float64Array {
  const { family, serial } = conditional;
  if (family.normal) {
    const errors = pearsonResiduals(response, mus, conditional);
    return serial ? innovations(errors, serial) : errors;
  }
  const parametersOf = rowParameters(conditional);
  return response.map((y, row) => {
    const parameters = parametersOf(row, mus[row]);
    const upTo = family.cdf(y, parameters);
    // A continuous response has a jump only at 0, behind a hurdle.
    const jumps = !family.support.continuous || (family.zeroModel && y === 0);
    const below = jumps ? family.cdf(justBelow(y), parameters) : upTo;
    const share = below + random.uniform() * (upTo - below);
    return normalQuantile(
      Math.min(Math.max(share, SMALLEST_TAIL), 1 - SMALLEST_TAIL),
    );
  });
}

function justBelow(y: number): number {
  return y - Number.EPSILON * Math.max(Math.abs(y), 1);
}

/** (eⱼ - ρ eⱼ₋₁) / √(1 - ρ²), for errors e of variance 1. */
function innovations(
  errors: Float64Array,
  { previous, correlations }: NonNullable<Conditional["serial"]>,
): Float64Array {
  return errors.map((error, row) => {
    if (previous[row] < 0) return error;
    const rho = correlations[row];
    return (error - rho * errors[previous[row]]) / Math.sqrt(1 - rho * rho);
  });
}
