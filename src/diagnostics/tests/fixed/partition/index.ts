// Korre and Vasdekis's (2018) score tests: does any group of rows need an
// intercept of its own or, in the weighted test, a slope on a candidate term?
import type { Estimate } from "../../../../fit/estimate.js";
import type { Model } from "../../../../model/model.js";
import { hasClosedForm, isGlm } from "../../../../model/support.js";
import { constantColumn } from "../../../../numeric/vector.js";
import {
  type Diagnostic,
  type Finding,
  isSkip,
  type PreparedTest,
  type Skip,
} from "../../../engine/diagnostic.js";
import type { TestId } from "../../../engine/ids.js";
import { type Search, searchFor } from "./candidates.js";
import type { Cells } from "./cells.js";
import {
  type PartitionGroup,
  tabulateGroups,
  thinGroupNotes,
} from "./group-table.js";
import { usesLaplace } from "./offsets.js";
import type { Partition, Partitioning } from "./partitions.js";
import { scorerOf, type ScoreTest } from "./score-test.js";
import { screenOf, searchedUpper, surprise } from "./screen.js";

export interface PartitionDetails {
  df: number;
  /** Whether the score is that of the exact likelihood or of Laplace's. */
  score: "marginal" | "laplace";
  groups: PartitionGroup[];
}

export interface WeightedPartitionDetails extends PartitionDetails {
  /** The term that weights the test: the user's, or the best of the screen. */
  term: string;
  /** The number of columns that it was chosen from. */
  searched: number;
  /** Each term's own score test, best first; `p` is adjusted for the search. */
  terms: { term: string; statistic: number; p: number }[];
}

const NEEDS_GLM: Skip = {
  skip: "It needs a linear predictor, and errors that are independent with a constant variance.",
};
const SATURATED: Skip = {
  skip: "The model already fits every group of the partition exactly.",
};
const UNDEFINED: Skip = {
  skip: "The score cannot be evaluated at these estimates.",
};

export function partitionTest(
  id: TestId,
  partitioning: Partitioning,
): Diagnostic<PartitionDetails> {
  return {
    id,
    part: "fixed",
    prepare(model, settings) {
      const partition = isGlm(model)
        ? partitioning(model, settings)
        : NEEDS_GLM;
      if (isSkip(partition)) return partition;
      const ones = constantColumn(1, model.table.rowCount);
      return prepareTest(partition, () => ones, 1);
    },
  };
}

export function weightedPartitionTest(
  id: TestId,
  partitioning: Partitioning,
): Diagnostic<WeightedPartitionDetails> {
  return {
    id,
    part: "fixed",
    prepare(model, settings) {
      if (!isGlm(model)) return NEEDS_GLM;
      const search = searchFor(model, settings.candidate);
      if (isSkip(search)) return search;
      const partition = partitioning(model, settings);
      if (isSkip(partition)) return partition;
      const { measure, examine } = prepareTest(
        partition,
        (fit) => screenOf(search)(fit).weights,
        search.candidates.length,
      );
      return {
        measure,
        examine(fits, random) {
          const found = examine(fits, random);
          return isSkip(found) ? found : withTerms(found, search, fits.own);
        },
      };
    },
  };
}

function prepareTest(
  partition: Partition,
  weights: (fit: Estimate) => Float64Array,
  searched: number,
): PreparedTest<PartitionDetails> {
  const run = (fit: Estimate, cells: Cells): ScoreTest =>
    scorerOf(fit).test(weights(fit), cells);
  return {
    measure({ own }) {
      const { statistic, df } = run(own, partition(own));
      return [surprise(statistic, df)];
    },
    examine({ own }) {
      const cells = partition(own);
      const { statistic, df, standardised } = run(own, cells);
      if (!Number.isFinite(statistic)) return UNDEFINED;
      if (df === 0) return SATURATED;
      const groups = tabulateGroups(own, cells, standardised);
      const notes = thinGroupNotes(own, groups);
      const reference = {
        name: "asymptotic",
        p: searchedUpper(statistic, df, searched),
        law: `chi-squared(${df})${searched > 1 ? `, adjusted for the best of ${searched} columns` : ""}`,
        ...(notes.length > 0 && { caution: "Some groups hold little data." }),
      };
      const details = { df, score: scoreKind(own.model), groups };
      return { statistic, references: [reference], details, notes };
    },
  };
}

function scoreKind(model: Model): PartitionDetails["score"] {
  return usesLaplace(model) && !hasClosedForm(model) ? "laplace" : "marginal";
}

function withTerms(
  found: Finding<PartitionDetails>,
  search: Search,
  fit: Estimate,
): Finding<WeightedPartitionDetails> {
  const { statistics } = screenOf(search)(fit);
  const searched = statistics.length;
  const terms = search.candidates
    .map(({ term }, i) => ({
      term,
      statistic: statistics[i],
      p: searchedUpper(statistics[i], 1, searched),
    }))
    .sort((a, b) => b.statistic - a.statistic)
    .filter(
      ({ term }, i, all) => all.findIndex((one) => one.term === term) === i,
    );
  return {
    ...found,
    details: { ...found.details, term: terms[0].term, searched, terms },
    notes: [...(found.notes ?? []), ...search.notes],
  };
}
