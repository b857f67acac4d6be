// A study as it is reported: plain data.
import type { CheckCode } from "../../diagnostics/checks/catalog.js";
import type { ModelPart } from "../../diagnostics/checks/check.js";
import type { Part } from "../../diagnostics/engine/diagnostic.js";
import type { TestId } from "../../diagnostics/engine/catalog.js";
import type { Note } from "../../note.js";
import type { Axis, Point } from "../scenario/grid.js";
import type { CheckedScenario } from "../scenario/schema.js";

/** The share of p-values at or below the level. */
export interface Rate {
  rate: number;
  /** The Monte Carlo standard error. */
  error: number;
  /** The runs that gave this p-value. */
  runs: number;
}

/**
 * The number of runs in which something happened, and the most common reasons.
 */
export interface Count {
  count: number;
  reasons: { reason: string; count: number }[];
}

export interface TestRates {
  id: TestId;
  part: Part;
  /**
   * The rate for the p-value that `diagnose` would report, or null if no run
   * gave one.
   */
  p: Rate | null;
  pValues: Record<string, Rate>;
  /** The rates for the test's components, such as each parameter's t test. */
  components: Record<string, Rate>;
  skipped: Count;
}

export interface CheckRates {
  code: CheckCode;
  part: ModelPart;
  /** Null if the check ran in no run. */
  p: Rate | null;
  skipped: Count;
}

/** The share of all fitted runs that were rejected, with this as the first finding. */
export interface FindingRate extends Rate {
  code: CheckCode | "unexplained";
  term?: string;
  group?: string;
}

/** What a verdict is given on: the whole model, or a part of it. */
export type Subject = "overall" | ModelPart;

export interface MeanEstimate {
  name: string;
  mean: number;
  /**
   * The standard deviation over the runs; `error` is the Monte Carlo error of
   * the mean. Both are null for a single run.
   */
  sd: number | null;
  error: number | null;
}

export interface CellResult extends Pick<Point, "at"> {
  level: number;
  runs: number;
  /**
   * Runs whose fit failed or did not converge. The fields below exclude them.
   */
  failed: Count;
  singular: number;
  /** The counts are totals over all runs. */
  bootstrap: { pooled: boolean; replicates: number; failed: number };
  estimates: MeanEstimate[];
  tests: TestRates[];
  checks: CheckRates[];
  verdict: Record<Subject, Rate | null>;
  /** The commonest first. It is empty unless the runs named their faults. */
  findings: FindingRate[];
}

/** The rejection rates and mean estimates in each cell of a scenario's grid. */
export interface StudyResult {
  schema: 1;
  scenario: CheckedScenario;
  axes: Axis[];
  /** The last axis varies fastest. */
  cells: CellResult[];
  /** Present if there is something to say of how the study was run. */
  runNotes?: Note[];
}
