// The shape of a fit, as far as a report reads it.
import * as z from "zod/mini";

export const text = z.string();
export const number = z.number();
export const maybeNumber = z.nullable(number);
export const numbers = z.array(number);
export const flag = z.boolean();

export function listOf<Fields extends z.core.$ZodLooseShape>(
  fields: Fields,
): z.ZodMiniArray<z.ZodMiniObject<Fields>> {
  return z.array(z.object(fields));
}

export const notes = listOf({ message: text });

const matrix = z.array(numbers);
const parameter = { name: text, estimate: number, se: maybeNumber };
const coefficient = { ...parameter, z: maybeNumber, p: maybeNumber };

const coefficients = listOf({ ...coefficient, robustSe: maybeNumber });

export const contrasts = listOf({
  ...coefficient,
  lower: maybeNumber,
  upper: maybeNumber,
});

export const fit = z.object({
  formula: text,
  family: text,
  link: text,
  method: text,
  outcome: z.optional(text),
  weights: z.optional(text),
  zeroInflation: z.optional(text),
  hurdle: z.optional(text),
  dispersionFormula: z.optional(text),
  correlation: z.optional(text),
  coding: z.optional(text),
  logLik: number,
  aic: number,
  bic: number,
  df: number,
  converged: flag,
  singular: flag,
  observations: number,
  fixed: coefficients,
  zero: z.optional(coefficients),
  thresholds: z.optional(listOf(parameter)),
  random: listOf({
    group: text,
    levels: number,
    terms: z.array(text),
    covariance: matrix,
  }),
  law: z.object({
    name: text,
    components: z.optional(
      listOf({ weight: number, mean: numbers, covariance: matrix }),
    ),
  }),
  residual: z.object({ variance: z.optional(number) }),
  dispersion: listOf({ ...parameter, robustSe: maybeNumber }),
  integration: z.object({ rule: text, nodes: number, error: maybeNumber }),
  notes,
});
