// Turns the scores of many data sets into each check's evidence and result.
import type { Score } from "../../../bindings/scores.js";
import {
  evidenceOf,
  pooledEvidence,
  rankedPValues,
} from "../engine/tail-scale.js";
import { adjustmentFor } from "./adjustment.js";
import type { Candidate, CandidateResult } from "./candidate.js";
import type { Check } from "./check.js";
import type { CheckMeasures } from "./measure.js";
import type { CheckResult } from "./result.js";
import type { SelectedCheck } from "./selection.js";

/** A candidate's statistic and evidence in each data set. */
interface WeighedCandidate {
  readonly candidate: Candidate;
  readonly statistics: Float64Array;
  readonly evidence: Float64Array;
}

/** A check's evidence in each data set, over all its candidates. */
export interface WeighedCheck extends Omit<SelectedCheck, "candidates"> {
  readonly candidates: readonly WeighedCandidate[];
  readonly evidence: Float64Array;
}

/** The first `reference` data sets describe the null distribution. */
export function weighChecks(
  checks: readonly SelectedCheck[],
  dataSets: readonly CheckMeasures[],
  reference = dataSets.length,
): WeighedCheck[] {
  const columnOf = (
    key: "scores" | "parameters",
    index: number,
  ): Float64Array =>
    Float64Array.from(dataSets, (measures) => measures[key][index]);
  const adjust = adjustmentFor(
    dataSets[0].parameters.map((_, i) => columnOf("parameters", i)),
    reference,
    dataSets.length,
    dataSets[0].refitted,
  );
  let next = 0;
  return checks.map((selected) => {
    const candidates = selected.candidates.map((candidate) => {
      const columns = candidate.scores.map(({ kind }) => {
        const column = columnOf("scores", next++);
        return kind === "maximum" ? column : adjust(column);
      });
      return weighCandidate(selected.check, candidate, columns, reference);
    });
    const evidence = pooledEvidence(
      candidates.map((each) => each.evidence),
      reference,
    );
    return { ...selected, candidates, evidence };
  });
}

/** These scores have tails like the normal's, so it is their squares whose tails are exponential. */
const NORMAL_TAILED: readonly Score["kind"][] = [
  "coefficient",
  "link",
  "serial",
  "variance-trend",
  "maximum",
];

function weighCandidate(
  { alternative }: Check,
  candidate: Candidate,
  columns: readonly Float64Array[],
  reference: number,
): WeighedCandidate {
  const [first] = columns;
  if (columns.length > 1) {
    const squares = first.map((_, i) =>
      columns.every((column) => Number.isNaN(column[i]))
        ? NaN
        : columns.reduce((total, column) => total + (column[i] ** 2 || 0), 0),
    );
    const evidence = evidenceOf(squares, reference);
    return { candidate, statistics: squares.map(Math.sqrt), evidence };
  }
  const squared = NORMAL_TAILED.includes(candidate.scores[0].kind);
  // Each side has a tail of its own, since many scores are skewed.
  const signs = { greater: [1], less: [-1], "two-sided": [1, -1] }[alternative];
  const sides = signs.map((sign) =>
    evidenceOf(
      first.map((value) => sign * value * (squared ? Math.abs(value) : 1)),
      reference,
    ),
  );
  const evidence = pooledEvidence(sides, reference);
  return { candidate, statistics: first, evidence };
}

/** The result for the last data set, or undefined if no score is defined there. */
export function checkResult(weighed: WeighedCheck): CheckResult | undefined {
  const { code, part } = weighed.check;
  const all = weighed.candidates
    .filter(({ statistics }) => Number.isFinite(last(statistics)))
    .map(candidateResult)
    .sort((a, b) => b.evidence - a.evidence);
  if (all.length === 0) return undefined;
  const places = all.map(({ term, group, parameter }) =>
    JSON.stringify([term, group, parameter]),
  );
  return {
    code,
    part,
    ...significance(weighed.evidence),
    candidates: all.filter((_, i) => places.indexOf(places[i]) === i),
    notes: [...weighed.notes],
  };
}

function last(values: Float64Array): number {
  return values[values.length - 1];
}

function significance(evidence: Float64Array): { p: number; evidence: number } {
  const p = last(rankedPValues(evidence, evidence.length));
  return { p, evidence: last(evidence) };
}

function candidateResult(weighed: WeighedCandidate): CandidateResult {
  const { statistics, evidence } = weighed;
  const { scores, term, group, parameter } = weighed.candidate;
  const [{ kind }] = scores;
  const observed = last(statistics);
  return {
    ...(term !== undefined && { term }),
    ...(group !== undefined && { group }),
    ...(parameter !== undefined && { parameter }),
    score: kind,
    statistic: Math.abs(observed),
    direction: scores.length > 1 ? 0 : observed < 0 ? -1 : 1,
    ...significance(evidence),
    ...(kind === "maximum" && { limit: criticalValue(statistics) }),
  };
}

/** The value that the last must exceed for a p-value of 0.05. */
function criticalValue(statistics: Float64Array): number {
  const sorted = statistics.subarray(0, -1).filter(Number.isFinite).sort();
  const rank = Math.max(Math.floor(0.05 * (sorted.length + 1)), 1);
  return sorted[sorted.length - rank] ?? last(statistics);
}
