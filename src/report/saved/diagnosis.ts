// The shape of a diagnosis, as far as a report reads it.
import * as z from "zod/mini";
import {
  contrasts,
  fit,
  flag,
  listOf,
  maybeNumber,
  notes,
  number,
  numbers,
  text,
} from "./fit.js";
import { inference } from "./inference.js";
import { plots } from "./plots.js";

const band = z.object({ lower: numbers, upper: numbers });
const estimate = z.object({ estimate: number, se: maybeNumber });

/** The schemas of the details of those tests that a report shows. */
export const DETAILS = {
  gradient: z.object({
    curves: listOf({
      group: text,
      term: text,
      values: numbers,
      gradient: numbers,
      pointwise: band,
      simultaneous: band,
      informative: z.object({ from: number, to: number }),
    }),
  }),
  coarsened: z.object({
    coarsen: text,
    orderBy: z.nullable(text),
    subgroups: number,
    adjustment: text,
    parameters: listOf({
      name: text,
      observed: estimate,
      coarsened: estimate,
      t: maybeNumber,
      adjustedP: maybeNumber,
    }),
  }),
  "cumulative-residual": z.object({
    processes: listOf({
      over: text,
      label: text,
      supremum: number,
      p: number,
      x: numbers,
      observed: numbers,
      nullPaths: z.array(numbers),
    }),
  }),
};

const verdict = z.object({
  p: maybeNumber,
  rejected: flag,
  calibration: text,
  tests: z.array(text),
  message: text,
  leads: notes,
  notes,
});

const change = z.record(text, z.union([text, z.array(text)]));
const tested = z.object({ ...estimate.shape, p: maybeNumber });

const impact = z.object({
  shift: number,
  seRatio: number,
  flipped: z.array(text),
  matters: flag,
  message: text,
  estimates: listOf({ name: text, before: tested, after: tested }),
});

const part = z.enum(["response", "random", "fixed"]);
const place = {
  term: z.optional(text),
  group: z.optional(text),
  parameter: z.optional(text),
};

const findings = listOf({
  code: text,
  part,
  ...place,
  message: text,
  advice: text,
  rows: numbers,
  levels: z.array(text),
  values: numbers,
  label: z.nullable(text),
  change: z.nullable(change),
  call: z.nullish(text),
  aicChange: maybeNumber,
  impact: z.nullable(impact),
});

const repaired = z.object({
  change,
  fit,
  contrasts,
  inference,
  aicChange: number,
  impact,
  passes: flag,
});

export const diagnosis = z.object({
  fit,
  contrasts,
  inference,
  plots,
  effects: listOf({
    group: text,
    term: text,
    density: z.nullable(z.object({ values: numbers, heights: numbers })),
    clusters: number,
    predictions: numbers,
  }),
  tests: listOf({
    id: text,
    part: z.enum(["random", "fixed"]),
    statistic: number,
    p: number,
    calibration: text,
    pValues: z.record(text, number),
    laws: z.record(text, z.object({ law: text, caution: z.optional(text) })),
    bootstrap: z.optional(z.object({ observed: number, replicates: numbers })),
    notes,
  }),
  skipped: listOf({ id: text, reason: text }),
  checks: z.optional(
    listOf({ code: text, part, p: number, candidates: listOf(place) }),
  ),
  skippedChecks: z.optional(listOf({ code: text, part, reason: text })),
  verdict: z.object({
    overall: z.optional(verdict),
    response: z.optional(verdict),
    random: verdict,
    fixed: verdict,
  }),
  findings: z.optional(findings),
  repaired: z.optional(z.nullable(repaired)),
  remedies: listOf({ label: text, change, fit, contrasts }),
  bootstrap: z.object({ replicates: number, failed: number, seed: number }),
  notes,
});
