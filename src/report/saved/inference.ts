// The shape of `inference`, as far as a report reads it.
import * as z from "zod/mini";
import { flag, listOf, maybeNumber, notes, number, text } from "./fit.js";

const bounded = { estimate: number, lower: maybeNumber, upper: maybeNumber };

const effect = {
  ...bounded,
  name: text,
  se: maybeNumber,
  df: maybeNumber,
  statistic: maybeNumber,
  p: maybeNumber,
  ratio: z.optional(z.object(bounded)),
  bootstrapP: z.optional(number),
};

/** A mean or a difference, which may have no estimate. */
const mean = {
  ...bounded,
  name: text,
  estimable: flag,
  estimate: maybeNumber,
  se: maybeNumber,
  df: maybeNumber,
  response: z.nullish(z.object({ ...bounded, se: maybeNumber })),
};

export const inference = z.optional(
  z.object({
    level: number,
    ratioName: z.nullable(text),
    coefficients: listOf({ ...effect, jackknifeSe: maybeNumber }),
    zero: listOf(effect),
    contrasts: listOf(effect),
    parameters: listOf({ ...bounded, name: text }),
    terms: listOf({
      name: text,
      statistic: maybeNumber,
      df: number,
      denominatorDf: maybeNumber,
      p: maybeNumber,
    }),
    r2: z.nullable(z.object({ marginal: number, conditional: number })),
    icc: maybeNumber,
    means: listOf({
      term: text,
      by: z.optional(text),
      parameter: z.optional(text),
      levels: listOf(mean),
      pairs: listOf({
        ...mean,
        p: maybeNumber,
        ratio: z.nullish(z.object(bounded)),
      }),
    }),
    influence: listOf({
      group: text,
      levels: listOf({
        name: text,
        cooksDistance: number,
        changes: z.array(maybeNumber),
        refitted: flag,
        flipped: listOf({ name: text, p: number }),
      }),
    }),
    bootstrap: z.optional(
      z.object({ replicates: number, failed: number, seed: number }),
    ),
    notes,
  }),
);
