// The diagnosis as it is reported: plain data.
import type { Contrast } from "../fit/inference/contrast.js";
import type { FitResult } from "../fit/result.js";
import type { Note } from "../note.js";
import type { DetailsById, TestId } from "./engine/catalog.js";
import type { Part } from "./engine/diagnostic.js";

interface ResultOf<Id extends TestId> {
  id: Id;
  part: Part;
  statistic: number;
  /** The most trustworthy of `pValues`, and its key there. */
  p: number;
  calibration: string;
  pValues: Record<string, number>;
  /** For each key of `pValues`, its law and why it may be unreliable. */
  laws: Record<string, { law: string; caution?: string }>;
  /** The measure that ranks data sets: the observed one, and the replicates'. */
  bootstrap?: { observed: number; replicates: number[] };
  details: DetailsById[Id];
  notes: Note[];
}

/** One test's result. Checking its `id` narrows its `details`. */
export type TestResult<Id extends TestId = TestId> = {
  [Each in Id]: ResultOf<Each>;
}[Id];

/** Undefined if the test did not run. */
export function findTest<Id extends TestId>(
  tests: readonly TestResult[],
  id: Id,
): TestResult<Id> | undefined {
  return tests.find((test) => test.id === id) as TestResult<Id> | undefined;
}

/** What the evidence points to. A lead is a guess to follow up, not a finding. */
export interface Lead {
  code:
    | "shape"
    | "variance"
    | "slope"
    | "serial-correlation"
    | "overdispersion"
    | "term";
  /** The covariate or term that it concerns, as a formula would spell it. */
  term?: string;
  /** In a nonlinear model, the parameter whose own formula would get the term. */
  parameter?: string;
  message: string;
}

export interface Verdict {
  /** Null where no test of this part applies. */
  p: number | null;
  /** At the 5% level. */
  rejected: boolean;
  calibration: "bootstrap" | "bonferroni" | "none";
  /** The tests that it combines. */
  tests: TestId[];
  message: string;
  leads: Lead[];
  notes: Note[];
}

/** A refit that might put the random part right. */
export interface Remedy {
  label: string;
  /** The options of `fit` that differ from the original's. */
  change: Record<string, string | string[]>;
  fit: FitResult;
  contrasts: Contrast[];
}

export interface Skipped {
  id: TestId;
  reason: string;
}

/** One random effect as the fit sees it, for plotting. */
export interface EffectProfile {
  group: string;
  term: string;
  /** Of its fitted law, over all clusters. Null where its variance is 0. */
  density: { values: number[]; heights: number[] } | null;
  clusters: number;
  /** Ascending. Of over 1,000 clusters, 1,000 evenly spaced in rank. */
  predictions: number[];
}

export interface Diagnosis {
  schema: 1;
  fit: FitResult;
  contrasts: Contrast[];
  effects: EffectProfile[];
  tests: TestResult[];
  skipped: Skipped[];
  verdict: Record<Part, Verdict>;
  remedies: Remedy[];
  bootstrap: { replicates: number; failed: number; seed: number };
  notes: Note[];
}
