// The results that have a report. They are told apart by their content.
import type { FitRecord } from "../batch/result.js";
import type { Diagnosis } from "../diagnostics/result.js";
import { InputError } from "../errors.js";
import type { LimitResult } from "../study/limit/limit.js";
import type { QuadratureResult } from "../study/quadrature.js";
import type { StudyResult } from "../study/summary/result.js";

export interface Results {
  diagnosis: Diagnosis;
  quadrature: QuadratureResult;
  study: StudyResult;
  limit: LimitResult;
  fit: FitRecord;
}

export type Kind = keyof Results;

/** What a command prints with `--json`, or its function returns. */
export type Result = Results[Kind];

/**
 * The fields that identify each kind of result. The first kind that matches is
 * taken.
 */
const IDENTIFYING_FIELDS: [Kind, string[]][] = [
  ["diagnosis", ["verdict", "tests"]],
  ["quadrature", ["enough", "rows"]],
  ["limit", ["observed", "coarsened"]],
  ["study", ["scenario", "cells"]],
  ["fit", ["fit"]],
];

export function kindOf(value: object): Kind | undefined {
  return IDENTIFYING_FIELDS.find(([, marks]) =>
    marks.some((mark) => mark in value),
  )?.[0];
}

/** One function for each kind of result. */
export type ByKind<Value> = { [K in Kind]: (result: Results[K]) => Value };

export function byKind<Value>(result: Result, cases: ByKind<Value>): Value {
  const kind = kindOf(Object(result));
  if (!kind) throw new InputError("This is not a result of mixcheck.");
  return cases[kind](result as never);
}
