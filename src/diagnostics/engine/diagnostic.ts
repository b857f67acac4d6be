// What every test provides, so that one bootstrap can calibrate them all.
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
  /** By maximum likelihood, on which most tests rest. */
  readonly ml: Estimate;
  /** By the user's method; the same object if that is maximum likelihood. */
  readonly userFit: Estimate;
}

/** Why a test does not apply, as a sentence. */
export interface Skip {
  readonly skip: string;
}

/** A p-value from a reference law that needs no refitting. */
export interface Reference {
  /** Its key in `pValues`, such as `asymptotic`. */
  readonly name: string;
  readonly p: number;
  /** The law in a few words, such as `chi-squared(1)`. */
  readonly law: string;
  /** Why it is known to be unreliable, if it is. */
  readonly caution?: string;
}

/** A test's full account of the observed data. */
export interface Examination<Details> {
  readonly statistic: number;
  /** The most trustworthy first. */
  readonly references: readonly Reference[];
  /** Plain JSON. */
  readonly details: Details;
  readonly notes?: readonly Note[];
}

/** A test made ready for one model and its covariates. */
export interface PreparedTest<Details = object> {
  /**
   * Why the test should run only if the user names it, if there is a reason.
   * It is asked first without `fits`; a reason found in the design alone keeps
   * the test out of every replicate. It is asked again with the observed fits.
   */
  notByDefault?(fits?: Fits): Skip | undefined;
  /**
   * Runs on every replicate, so it is lean. The first number ranks data sets,
   * larger being worse, and is NaN where the test is undefined. Any others are
   * for `calibrate`. It must not depend on what was measured before.
   */
  measure(fits: Fits): number[];
  examine(fits: Fits, random: Random): Examination<Details> | Skip;
  /** Adds to the details what the replicates' measures show. */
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
  /** Looks at the design and the settings, never at the response. */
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
