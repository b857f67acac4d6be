// The shapes of the studies, as far as a report reads them.
import * as z from "zod/mini";
import { fit, flag, listOf, maybeNumber, notes, number, text } from "./fit.js";

const rule = { points: number, adaptive: flag };
const timed = {
  determinants: z.record(text, z.optional(maybeNumber)),
  milliseconds: number,
};

export const quadrature = z.object({
  fit,
  ...timed,
  rows: listOf({
    ...rule,
    ...timed,
    converged: flag,
    accurate: flag,
    logLikError: number,
    parameters: listOf({ name: text, drift: maybeNumber }),
  }),
  failed: listOf({ ...rule, reason: text }),
  criterion: z.object({ logLikError: number, drift: number }),
  enough: z.object({ adaptive: maybeNumber, plain: maybeNumber }),
  notes,
});

const coordinate = z.union([number, text, flag]);
const at = z.record(text, coordinate);
const rate = z.object({ rate: number, error: number, runs: number });
const maybeRate = z.nullable(rate);
const count = z.object({
  count: number,
  reasons: listOf({ reason: text, count: number }),
});

export const study = z.object({
  scenario: z.object({ description: z.optional(text) }),
  runNotes: z.optional(notes),
  axes: listOf({ name: text, values: z.array(coordinate) }),
  cells: listOf({
    at,
    level: number,
    runs: number,
    failed: count,
    singular: number,
    bootstrap: z.object({ pooled: flag, replicates: number, failed: number }),
    estimates: listOf({
      name: text,
      mean: number,
      sd: maybeNumber,
      error: maybeNumber,
    }),
    tests: listOf({
      id: text,
      part: text,
      p: maybeRate,
      pValues: z.record(text, rate),
      skipped: count,
    }),
    // Release 0.1.0 has no checks, no findings, and only two verdicts.
    checks: z.optional(
      listOf({ code: text, part: text, p: maybeRate, skipped: count }),
    ),
    findings: z.optional(
      listOf({
        code: text,
        term: z.optional(text),
        group: z.optional(text),
        ...rate.shape,
      }),
    ),
    verdict: z.object({
      overall: z.optional(maybeRate),
      response: z.optional(maybeRate),
      random: maybeRate,
      fixed: maybeRate,
    }),
  }),
});

const limits = {
  observed: fit,
  coarsened: fit,
  bias: listOf({ name: text, truth: maybeNumber }),
  subgroups: number,
};

export const limit = z.object({ ...limits, cells: listOf({ ...limits, at }) });
