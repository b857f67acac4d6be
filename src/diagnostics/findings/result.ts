// The findings and the repaired model. They are plain data, and part of the
// result of `diagnose`.
import type { Contrast } from "../../fit/inference/contrast.js";
import type { Inference } from "../../fit/inference/result.js";
import type { Coefficient, FitResult } from "../../fit/result.js";
import type { CheckCode } from "../checks/catalog.js";
import type { Place } from "../checks/candidate.js";
import type { ModelPart } from "../checks/check.js";
import type { Change } from "./fault.js";

/** A fixed effect or a contrast under two models, with the tests of `inference`. */
export interface EstimateChange {
  name: string;
  before: Pick<Coefficient, "estimate" | "se" | "p">;
  after: Pick<Coefficient, "estimate" | "se" | "p">;
}

/** What a repair, or leaving out outliers, does to the conclusions. */
export interface Impact {
  /**
   * The largest change in an estimate or in the predictions, in standard errors
   * of the model before.
   */
  shift: number;
  /** The ratio of standard errors, after to before, that is furthest from 1. */
  seRatio: number;
  /** The estimates whose test at 5% changes its conclusion. */
  flipped: string[];
  /** Whether `shift` reaches 0.5, an s.e. changes by a factor of 1.2, or a test flips. */
  matters: boolean;
  /** The changes that matter, or that there are none, in plain sentences. */
  message: string;
  /**
   * The fixed effects and contrasts that mean the same in both models. The
   * intercept counts only where it is the sole coefficient.
   */
  estimates: EstimateChange[];
  /**
   * Where a new term or scale changes what coefficients mean, or a spline's mean little: the root mean
   * square change in the rows' predicted means, in their standard errors, and
   * the median ratio of those standard errors.
   */
  predictions?: { shift: number; seRatio: number };
}

/** A fault of the model. `unexplained` is a rejection that no check accounts for. */
export interface Finding extends Place {
  code: CheckCode | "unexplained";
  /** The part of the model that it lies in. */
  part: ModelPart;
  /** What is wrong, in plain sentences. The first can stand alone. */
  message: string;
  /** What to do about it, in plain sentences. */
  advice: string;
  /** Outlying rows, most extreme first. They count from 1, as in error messages. */
  rows: number[];
  /** Outlying levels of `group`, most extreme first. */
  levels: string[];
  /** The response in each of `rows`, or the predicted effect of each of `levels`. */
  values: number[];
  /** A few words on the repair, such as "A random slope on time"; null if `change` is. */
  label: string | null;
  /**
   * The options that repair this finding and those before it. It is null for
   * outliers, and where there is only advice.
   */
  change: Change | null;
  /**
   * The change in AIC from this repair alone, by maximum likelihood and on the
   * scale of the original response. It is null if no larger model was fitted.
   */
  aicChange: number | null;
  /**
   * The effect of this repair alone, or of leaving out the outliers, or else of
   * robust standard errors where they help. Outliers that an earlier finding
   * named are left out of both fits.
   */
  impact: Impact | null;
}

/** The model with every repair that could be fitted. It was chosen after seeing the data. */
export interface Repaired {
  /** The options of `fit` that differ from the original's. */
  change: Change;
  /** Its fit to all rows, outliers included, by the original method if that applies. */
  fit: FitResult;
  /** The requested contrasts whose coefficients it still has. */
  contrasts: Contrast[];
  /** Its tests and intervals, which take no account of how it was chosen. */
  inference?: Inference;
  /** Its AIC less the original's, as for a finding. */
  aicChange: number;
  /** The effect of all repairs together. */
  impact: Impact;
  /**
   * Whether the checks pass it, with no finding left unrepaired. The papers'
   * tests are not run again.
   */
  passes: boolean;
}
