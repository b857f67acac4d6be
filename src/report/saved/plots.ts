// The shape of the numbers for the plots.
import * as z from "zod/mini";
import { listOf, number, numbers, text } from "./fit.js";

const names = z.array(text);
const compared = z.object({
  observed: numbers,
  expected: numbers,
  lower: numbers,
  upper: numbers,
});
const outliers = listOf({ label: text, x: number, y: number });
const quantiles = z.object({ ...compared.shape, outliers });

const trends = listOf({
  variable: text,
  group: z.optional(text),
  subset: z.optional(text),
  levels: z.optional(names),
  points: z.object({ x: numbers, y: numbers }),
  outliers,
  bins: numbers,
  mean: compared,
  spread: compared,
});

const lines = z.object({
  group: text,
  variable: text,
  levels: z.optional(names),
  panels: listOf({ level: text, x: numbers, y: numbers, fitted: numbers }),
});

const fault = z.union([
  z.object({ kind: z.enum(["mean", "spread"]), trends }),
  z.object({ kind: z.literal("lines"), lines }),
  z.object({ kind: z.literal("level-means"), group: text, quantiles }),
]);

export const plots = z.optional(
  z.object({
    response: text,
    quantiles: z.nullable(quantiles),
    trends,
    frequencies: z.nullable(
      z.object({
        ...compared.shape,
        group: z.optional(text),
        labels: z.optional(names),
        edges: z.optional(numbers),
      }),
    ),
    effects: listOf({
      group: text,
      term: text,
      levels: names,
      estimates: numbers,
      sds: numbers,
      quantiles: z.nullable(quantiles),
    }),
    lines: z.nullable(lines),
    faults: z.array(z.nullable(fault)),
  }),
);
