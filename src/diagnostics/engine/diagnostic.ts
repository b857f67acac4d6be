// The interface that every test implements, so that one bootstrap can calibrate
// them all.
import type { Estimate } from "../../fit/estimate.js";
import type { Model } from "../../model/model.js";
import type { Note } from "../../note.js";
import type { Random } from "../../numeric/random.js";
import { chiSquareUpper } from "../../numeric/tails.js";

import type { Settings } from "../settings.js";

/** The part of the model that a test examines. */
export type Part = "random" | "fixed";

/** The fits to one response, observed or simulated. */
export interface Fits {
  /** The maximum-likelihood fit, which most tests use. */
  readonly ml: Estimate;
  /**
   * The fit by the user's method. It is the same object if that is maximum
   * likelihood.
   */
  readonly userFit: Estimate;
}

/** Why a test does not apply, as a sentence. */
export interface Skip {
  readonly skip: string;
}

/** A p-value from a reference distribution that needs no refitting. */
export interface Reference {
  /** Its key in `pValues`, such as `asymptotic`. */
  readonly name: string;
  readonly p: number;
  /** The distribution in a few words, such as `chi-squared(1)`. */
  readonly law: string;
  /** Why it is known to be unreliable, if it is. */
  readonly caution?: string;
}

/** Everything that a test reports on the observed data, before the bootstrap. */
export interface Examination<Details> {
  readonly statistic: number;
  /** The p-values, with the most reliable first. */
  readonly references: readonly Reference[];
  /** These are copied into the result, so they must be plain JSON. */
  readonly details: Details;
  readonly notes?: readonly Note[];
}

/** A test that has been prepared for one model and its covariates. */
export interface PreparedTest<Details = object> {
  /**
   * Why the test should run only if the user names it, if there is a reason.
   * It is asked first without `fits`; a reason found in the design alone keeps
   * the test out of every replicate. It is asked again with the observed fits.
   */
  notByDefault?(fits?: Fits): Skip | undefined;
  /**
   * Runs on every replicate, so it should compute no more than it must. The
   * first number ranks data sets: larger means a worse fit, and NaN means that
   * the test is undefined. Any further numbers are passed to `calibrate`. The
   * result must not depend on earlier calls.
   */
  measure(fits: Fits): number[];
  /** The counted work of one `measure`, in the unit of work.ts. */
  work?(fits: Fits): number;
  /** Runs once, on the observed data. */
  examine(fits: Fits, random: Random): Examination<Details> | Skip;
  /**
   * Updates the details from the replicates' measures, for example to adjust
   * p-values.
   */
  calibrate?(
    details: Details,
    observed: readonly number[],
    replicates: readonly number[][],
  ): Details;
}

export interface Diagnostic<Id extends string, Details = object> {
  /** It appears in flags, results and runs files, so it must never change. */
  readonly id: Id;
  readonly part: Part;
  /**
   * May use the design and the settings, but not the response, which each
   * replicate replaces.
   */
  prepare(model: Model, settings: Settings): PreparedTest<Details> | Skip;
}

export function chiSquareReference(
  statistic: number,
  df: number,
  caution: string,
): Reference {
  const p = chiSquareUpper(statistic, df);
  return { name: "asymptotic", p, law: `chi-squared(${df})`, caution };
}

export function isSkip(value: object): value is Skip {
  return "skip" in value;
}

export const NEEDS_CLUSTERS: Skip = {
  skip: "It needs independent clusters, which nested and crossed factors do not give.",
};

export const SINGULAR: Skip = {
  skip: "The fit is singular, and the test needs random effects that vary.",
};
