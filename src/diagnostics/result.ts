// The result of `diagnose`. It is plain data, and is what the command prints as
// JSON.
import type { Contrast } from "../fit/inference/contrast.js";
import type { Inference } from "../fit/inference/result.js";
import type { RowColumn } from "../fit/inference/rows.js";
import type { FitResult } from "../fit/result.js";
import type { Note } from "../note.js";
import type { CheckCode } from "./checks/catalog.js";
import type { ModelPart } from "./checks/check.js";
import type { CheckResult, SkippedCheck } from "./checks/result.js";
import type { DetailsById, TestId } from "./engine/catalog.js";
import type { Part } from "./engine/diagnostic.js";
import type { Finding, Repaired } from "./findings/result.js";
import type { PlotData } from "./plot-data/result.js";

interface ResultOf<Id extends TestId> {
  /** The test's name, as `tests` takes it. */
  id: Id;
  /** The part of the model that it examines. */
  part: Part;
  /** The test statistic on the observed data. */
  statistic: number;
  /** The most reliable of `pValues`. */
  p: number;
  /** The key in `pValues` from which `p` was taken. */
  calibration: string;
  /** The p-value by each method, such as `bootstrap` or `asymptotic`. */
  pValues: Record<string, number>;
  /**
   * For each key of `pValues`, the reference distribution and any reason to
   * doubt it.
   */
  laws: Record<string, { law: string; caution?: string }>;
  /**
   * The value by which the bootstrap ranks data sets, for the observed data and
   * for each replicate.
   */
  bootstrap?: { observed: number; replicates: number[] };
  /** What this test reports in addition; the type depends on `id`. */
  details: DetailsById[Id];
  /** Remarks on the test, such as groups that hold too little data. */
  notes: Note[];
}

/** One test's result. Checking its `id` narrows its `details`. */
export type TestResult<Id extends TestId = TestId> = {
  [Each in Id]: ResultOf<Each>;
}[Id];

/** The result of the test with this id, or undefined if it did not run. */
export function findTest<Id extends TestId>(
  tests: readonly TestResult[],
  id: Id,
): TestResult<Id> | undefined {
  return tests.find((test) => test.id === id) as TestResult<Id> | undefined;
}

/**
 * A finding, in the form that version 0.1.0 gave to a possible cause of a
 * rejection.
 */
export interface Lead {
  /** The kind of fault. */
  code:
    | "shape"
    | "variance"
    | "slope"
    | "serial-correlation"
    | "overdispersion"
    | "term";
  /**
   * The covariate or term that it concerns, as it would be written in a
   * formula.
   */
  term?: string;
  /**
   * In a nonlinear model, the parameter to whose formula the term would be
   * added.
   */
  parameter?: string;
  /** The suggestion, as a sentence. */
  message: string;
}

/** The combined result of the tests and checks of the model, or of one part of it. */
export interface Verdict {
  /** The combined p-value, or null if nothing was tested reliably. */
  p: number | null;
  /** Whether `p` is at most 0.05. */
  rejected: boolean;
  /** How the tests' p-values were combined. */
  calibration: "bootstrap" | "bonferroni" | "none";
  /** The tests that it combines. */
  tests: TestId[];
  /** The checks that it combines. */
  checks: CheckCode[];
  /** The verdict, as a sentence. */
  message: string;
  /** The findings that lie in this part, if it is rejected. */
  leads: Lead[];
  /** Remarks, such as tests that were left out of the verdict. */
  notes: Note[];
}

/** A larger model that repairs a finding, and those before it. */
export interface Remedy {
  /** A few words on how it differs from the original model. */
  label: string;
  /** The options of `fit` that differ from the original's. */
  change: Record<string, string | string[]>;
  /** The fit of the alternative model. */
  fit: FitResult;
  /** The requested contrasts, estimated under it. */
  contrasts: Contrast[];
}

/** A test that did not run, with the reason as a sentence. */
export interface Skipped {
  id: TestId;
  reason: string;
}

/**
 * The fitted distribution and the predictions of one random effect, for
 * plotting.
 */
export interface EffectProfile {
  /** The grouping factor. */
  group: string;
  /** The term whose coefficient is random. */
  term: string;
  /**
   * The fitted density on a grid, averaged over clusters. It is null if the
   * variance is 0.
   */
  density: { values: number[]; heights: number[] } | null;
  /** The number of levels of the grouping factor. */
  clusters: number;
  /**
   * The predicted effects, in ascending order. With over 1,000 clusters, 1,000
   * are kept at evenly spaced ranks.
   */
  predictions: number[];
}

/** The result of `diagnose`. It survives a round trip through JSON unchanged. */
export interface Diagnosis {
  /** The version of this format. */
  schema: 1;
  /** The fit that was diagnosed. */
  fit: FitResult;
  /** An estimate for each combination in the option `contrast`. */
  contrasts: Contrast[];
  /** Tests, intervals and the rest of `FittedModel.inference`, unless they were turned off. */
  inference?: Inference;
  /** Present with the option `rows`. */
  rowTable?: RowColumn[];
  /** One entry for each random effect. */
  effects: EffectProfile[];
  /** The tests that ran. */
  tests: TestResult[];
  /** The tests that did not apply, with the reasons. */
  skipped: Skipped[];
  /** The checks that ran, each for one fault. */
  checks: CheckResult[];
  /** The checks that did not, with the reasons. */
  skippedChecks: SkippedCheck[];
  /** One verdict for the whole model, and one for each of its three parts. */
  verdict: Record<"overall" | ModelPart, Verdict>;
  /** The faults, in the order of their repair. It is empty unless the model is rejected. */
  findings: Finding[];
  /** The model with the findings' repairs, or null if none was fitted. */
  repaired: Repaired | null;
  /** The fit after each finding's repair, by maximum likelihood. */
  remedies: Remedy[];
  /** The numbers for the report's plots, unless they were turned off. */
  plots?: PlotData;
  /**
   * How many replicates were drawn, how many of them failed, the seed, and whether
   * each was refitted or, to save work, examined at the observed estimates.
   */
  bootstrap: {
    replicates: number;
    failed: number;
    seed: number;
    refitted: boolean;
  };
  /** Remarks on the diagnosis as a whole. */
  notes: Note[];
}
