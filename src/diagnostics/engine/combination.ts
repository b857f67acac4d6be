// Combines tests and checks into one Monte Carlo p-value.
import type { CheckCode } from "../checks/catalog.js";
import type { TestId } from "./catalog.js";
import { rankingOf } from "./null-distribution.js";
import type { Measures } from "./selected-tests.js";
import type { Share } from "./shares.js";
import {
  evidenceOf,
  pooledEvidence,
  rankedPValues,
  strongest,
} from "./tail-scale.js";

/** A check's evidence in each data set. */
export interface CheckEvidence {
  readonly check: { readonly code: CheckCode };
  readonly evidence: Float64Array;
}

/** The evidence of tests and checks in many data sets, of which the first `reference` describe the null distribution. */
export class Combination {
  private readonly known = new Map<string, Float64Array>();

  constructor(
    /** The tests, in the order of each data set's measures. */
    private readonly order: readonly TestId[],
    private readonly measures: readonly Measures[],
    private readonly checks: readonly CheckEvidence[] = [],
    readonly reference = measures.length,
  ) {}

  /** Each data set's p-value, by the rank of its strongest weighted evidence. */
  pValues(shares: readonly Share[]): Float64Array {
    const key = JSON.stringify(shares);
    let pValues = this.known.get(key);
    if (!pValues) {
      const weighted = shares.map((share) => ({
        weight: share.weight,
        evidence: this.evidence(share),
      }));
      pValues = rankedPValues(strongest(weighted), this.reference);
      this.known.set(key, pValues);
    }
    return pValues;
  }

  private evidence({ tests, checks }: Share): Float64Array {
    const ofTests = tests.map((id) => {
      const index = this.order.indexOf(id);
      const values = Float64Array.from(this.measures, (measures) =>
        rankingOf(measures, index),
      );
      return evidenceOf(values, this.reference);
    });
    const ofChecks = this.checks
      .filter(({ check }) => checks.includes(check.code))
      .map(({ evidence }) => evidence);
    return pooledEvidence([...ofTests, ...ofChecks], this.reference);
  }
}
