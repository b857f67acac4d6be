import type { Estimate } from "../../../../fit/estimate.js";
import {
  estimateWithErrors,
  naturalFit,
} from "../../../../fit/inference/natural.js";
import type { EstimateWithErrors } from "../../../../fit/result.js";
import type { Coarsening } from "../../../../model/model.js";
import { parameterNames } from "../../../../model/parameters.js";
import { tTwoSided } from "../../../../numeric/tails.js";
import { holm, monteCarloP } from "../../../engine/multiplicity.js";
import type { PairedFits } from "./paired-fits.js";
import type { Statistics } from "./statistics.js";
import type { Subgrouping } from "./subgroups.js";

/**
 * The t test of one parameter. Its values are null if the two estimates cannot
 * differ.
 */
export interface ParameterTest {
  name: string;
  t: number | null;
  p: number | null;
  /**
   * The p-value adjusted for the number of parameters, by the method that
   * `adjustment` names.
   */
  adjustedP: number | null;
}

export interface ParameterComparison extends ParameterTest {
  observed: EstimateWithErrors;
  coarsened: EstimateWithErrors;
  /**
   * (γ* - γ)² / (N Var γ*), which is larger for a coarsening that reveals a
   * fault better.
   */
  sensitivity: number | null;
}

/** The details of `coarsened-score`. */
export interface CoarsenedScoreDetails<Parameter = ParameterTest> {
  coarsen: Coarsening["kind"];
  /** Null for the order of the rows in the data. */
  orderBy: string | null;
  /** The number of subgroups in the largest cluster. */
  subgroups: number;
  /**
   * The degrees of freedom of the F distribution; each t statistic has the
   * second.
   */
  df: [number, number];
  /** Holm's method, or the bootstrap distribution of the largest |t|. */
  adjustment: "holm" | "bootstrap";
  parameters: Parameter[];
}

/** The details of `coarsened`. */
export type CoarsenedDetails = CoarsenedScoreDetails<ParameterComparison>;

export function describeTests(
  { observed }: PairedFits,
  { df, t }: Statistics,
  { kind, orderBy, most }: Subgrouping,
): CoarsenedScoreDetails {
  const names = parameterNames(observed.model);
  const tested = [...t.keys()].filter((k) => !Number.isNaN(t[k]));
  const pValues = tested.map((k) => tTwoSided(t[k], df[1]));
  const adjusted = holm(pValues);
  return {
    coarsen: kind,
    orderBy,
    subgroups: most,
    df: [...df],
    adjustment: "holm",
    parameters: names.map((name, k) => {
      const at = tested.indexOf(k);
      return at < 0
        ? { name, t: null, p: null, adjustedP: null }
        : { name, t: t[k], p: pValues[at], adjustedP: adjusted[at] };
    }),
  };
}

export function addEstimates(
  details: CoarsenedScoreDetails,
  observed: Estimate,
  refit: Estimate,
): CoarsenedDetails {
  const [before, after] = [observed, refit].map(estimatesOf);
  const clusters = details.df[0] + details.df[1];
  return {
    ...details,
    parameters: details.parameters.map((test, k) => {
      const { estimate, robustSe } = after[k];
      const shift = estimate - before[k].estimate;
      return {
        ...test,
        observed: before[k],
        coarsened: after[k],
        // Huang 2011, eq. 15.
        sensitivity: robustSe ? (shift / robustSe) ** 2 / clusters : null,
      };
    }),
  };
}

function estimatesOf(fit: Estimate): EstimateWithErrors[] {
  const natural = naturalFit(fit);
  return natural.names.map((_, k) => estimateWithErrors(natural, k));
}

/** Refers each |t| to the largest |t| of every replicate. */
export function adjustByBootstrap<
  Details extends CoarsenedScoreDetails<ParameterTest>,
>(details: Details, largest: readonly number[]): Details {
  if (largest.length === 0) return details;
  const adjust = (t: number): number =>
    monteCarloP(largest, (value) => value >= Math.abs(t));
  return {
    ...details,
    adjustment: "bootstrap",
    parameters: details.parameters.map((test) =>
      test.t === null ? test : { ...test, adjustedP: adjust(test.t) },
    ),
  };
}
