// Korre and Vasdekis's (2018) score tests: does any group of rows need an
// intercept of its own or, in the weighted test, a slope on a candidate term?
import type { Estimate } from "../../../../fit/estimate.js";
import type { Model } from "../../../../model/model.js";
import { hasClosedForm, isGlm } from "../../../../model/kinds.js";
import { negativeLogP } from "../../../../numeric/tails.js";
import { constantColumn } from "../../../../numeric/vector.js";
import {
  type Diagnostic,
  type Examination,
  isSkip,
  type PreparedTest,
  type Skip,
} from "../../../engine/diagnostic.js";
import { meansWork, offsetsWork, scoreTestWork } from "../work.js";
import { type Search, searchFor } from "./candidates.js";
import type { Cells } from "./cells.js";
import {
  type PartitionGroup,
  tabulateGroups,
  smallGroupNotes,
} from "./group-table.js";
import { usesLaplace } from "./offsets.js";
import {
  byCategoriesAndMeans,
  byCovariates,
  byMeans,
  type Partition,
  type Partitioning,
} from "./partitions.js";
import { type ScoreTest, scoreTest } from "./score-test.js";
import { screenOf, upperTailAfterSearch } from "./candidate-screen.js";

export interface PartitionDetails {
  df: number;
  /** Whether the score is that of the exact likelihood or of Laplace's. */
  score: "marginal" | "laplace";
  groups: PartitionGroup[];
}

export interface WeightedPartitionDetails extends PartitionDetails {
  /**
   * The term that weights the test: the user's candidate, or the best one in
   * the screen.
   */
  term: string;
  /** The number of columns that it was chosen from. */
  searched: number;
  /** Each term's own score test, best first; `p` is adjusted for the search. */
  terms: { term: string; statistic: number; p: number }[];
}

/** For counting work, which must not itself take a pass over the rows. */
const USUAL_GROUPS = 12;

const NEEDS_GLM: Skip = {
  skip: "It needs a linear predictor, and independent errors whose variance is not a power of the mean.",
};
const SATURATED: Skip = {
  skip: "The model already fits every group of the partition exactly.",
};
const UNDEFINED: Skip = {
  skip: "The score cannot be evaluated at these estimates.",
};

export const partitionTests = [
  partitionTest("partition-covariate", byCovariates),
  weightedPartitionTest("partition-covariate-weighted", byCovariates),
  partitionTest("partition-probability", byMeans),
  weightedPartitionTest("partition-probability-weighted", byMeans),
  partitionTest("partition-combined", byCategoriesAndMeans),
  weightedPartitionTest("partition-combined-weighted", byCategoriesAndMeans),
] as const;

function partitionTest<Id extends string>(
  id: Id,
  partitioning: Partitioning,
): Diagnostic<Id, PartitionDetails> {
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

function weightedPartitionTest<Id extends string>(
  id: Id,
  partitioning: Partitioning,
): Diagnostic<Id, WeightedPartitionDetails> {
  return {
    id,
    part: "fixed",
    prepare(model, settings) {
      if (!isGlm(model)) return NEEDS_GLM;
      const search = searchFor(model, settings.candidate);
      if (isSkip(search)) return search;
      const partition = partitioning(model, settings);
      if (isSkip(partition)) return partition;
      const { measure, work, examine } = prepareTest(
        partition,
        (fit) => screenOf(search)(fit).weights,
        search.candidates.length,
      );
      return {
        measure,
        work,
        examine(fits, random) {
          const found = examine(fits, random);
          return isSkip(found) ? found : withTerms(found, search, fits.userFit);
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
    scoreTest(fit, weights(fit), cells);
  return {
    measure({ userFit }) {
      const { statistic, df } = run(userFit, partition(userFit));
      return [negativeLogP(statistic, df)];
    },
    // The tests share the offsets, and the weighted ones share their search.
    work: ({ userFit }) =>
      offsetsWork(userFit) / 5 +
      meansWork(userFit.model) / 4 +
      scoreTestWork(userFit.model, USUAL_GROUPS) +
      (searched * scoreTestWork(userFit.model, 1)) / 3,
    examine({ userFit }) {
      const cells = partition(userFit);
      const { statistic, df, standardised } = run(userFit, cells);
      if (!Number.isFinite(statistic)) return UNDEFINED;
      if (df === 0) return SATURATED;
      const groups = tabulateGroups(userFit, cells, standardised);
      const notes = smallGroupNotes(userFit, groups);
      const reference = {
        name: "asymptotic",
        p: upperTailAfterSearch(statistic, df, searched),
        law: `chi-squared(${df})${searched > 1 ? `, adjusted for the best of ${searched} columns` : ""}`,
        ...(notes.length > 0 && { caution: "Some groups hold little data." }),
      };
      const details = { df, score: scoreKind(userFit.model), groups };
      return { statistic, references: [reference], details, notes };
    },
  };
}

function scoreKind(model: Model): PartitionDetails["score"] {
  return usesLaplace(model) && !hasClosedForm(model) ? "laplace" : "marginal";
}

function withTerms(
  found: Examination<PartitionDetails>,
  search: Search,
  fit: Estimate,
): Examination<WeightedPartitionDetails> {
  const { statistics } = screenOf(search)(fit);
  const searched = statistics.length;
  const terms = search.candidates
    .map(({ term }, i) => ({
      term,
      statistic: statistics[i],
      p: upperTailAfterSearch(statistics[i], 1, searched),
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
