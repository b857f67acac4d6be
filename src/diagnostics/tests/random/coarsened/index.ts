// Huang's (2009, 2011) tests: if the random part is right, the data and a
// coarsened form of them estimate the same parameters.
import type { Estimate } from "../../../../fit/estimate.js";
import { memoise } from "../../../../memoise.js";
import { layoutOf } from "../../../../model/clusters.js";
import type { Model } from "../../../../model/model.js";
import { coarsenModel } from "../../../../model/variants.js";
import type { Note } from "../../../../note.js";
import { fUpper } from "../../../../numeric/tails.js";
import {
  type Diagnostic,
  type Examination,
  isSkip,
  type PreparedTest,
  type Reference,
  type Skip,
} from "../../../engine/diagnostic.js";
import { densityWork, MODE_NODES, passWork } from "../../../engine/work.js";
import type { Settings } from "../../../settings.js";
import {
  addEstimates,
  adjustByBootstrap,
  type CoarsenedDetails,
  type CoarsenedScoreDetails,
  describeTests,
} from "./details.js";
import { type PairedFits, pairedFitsFor } from "./paired-fits.js";
import {
  compareRoughly,
  compareVerified,
  FAR_FROM_QUADRATIC,
  informationRatio,
  NOT_EVALUATED,
  scoreAtEstimates,
  type Statistics,
} from "./statistics.js";
import { chooseCoarsening, type Subgrouping } from "./subgroups.js";

/**
 * The F distribution relies on an estimated covariance matrix, which needs this
 * many clusters per parameter.
 */
const CLUSTERS_PER_PARAMETER = 3;
/**
 * The largest factor by which the coarsened information may differ between the
 * two estimates.
 */
const MAX_INFORMATION_RATIO = 10;

const NOT_QUADRATIC =
  "The coarsened likelihood is far from quadratic, and this distribution can then reject far too often.";
const RANKED_BY_SCORE: Note = {
  code: "ranked-by-score",
  message:
    "The coarsened data barely identify the model, so the bootstrap ranks these data by the statistic of coarsened-score.",
};

interface Setup {
  readonly subgrouping: Subgrouping;
  readonly coarsened: Model;
  readonly pairOf: (fit: Estimate) => PairedFits | Skip;
}

const setupsOf = memoise<Model, Map<string, Setup | Skip>>(() => new Map());

/**
 * The two tests get the same setup, so that they share each fit to the
 * coarsened data.
 */
function setupFor(model: Model, settings: Settings): Setup | Skip {
  const { subgroups, subgroupSize, orderBy, coarsen } = settings;
  const key = JSON.stringify({ subgroups, subgroupSize, orderBy, coarsen });
  const known = setupsOf(model);
  const setup = known.get(key) ?? makeSetup(model, settings);
  known.set(key, setup);
  return setup;
}

function makeSetup(model: Model, settings: Settings): Setup | Skip {
  const subgrouping = chooseCoarsening(model, settings);
  if (isSkip(subgrouping)) return subgrouping;
  const coarsened = coarsenModel(model, subgrouping);
  return {
    subgrouping,
    coarsened,
    pairOf: pairedFitsFor(coarsened, subgrouping),
  };
}

function coarsenedWork(
  fit: Estimate,
  { coarsened }: Setup,
  passes: number,
): number {
  const { model, theta, clusters } = fit;
  const { density, rows } = layoutOf(coarsened);
  const nodes = (clusters?.rule.logWeights.length ?? 0) + MODE_NODES;
  // Averages in closed form have a row for each subgroup, and an analytic information.
  if (density.kind === "glm") {
    return 3e5 + 3 * passes * rows.length * nodes * densityWork(model);
  }
  // A coarsened density finds its mode by differences, which is most of Laplace's pass.
  const slowdown = clusters?.rule.name === "laplace" ? 4 : 1.5;
  return 3e5 + slowdown * (passes + theta.length) * passWork(fit);
}

/** Coarsened counts say little of a dispersion or of extra zeros, so their search is long. */
function searchPasses({ family, residual }: Model): number {
  return !family.support.continuous && residual.names.length > 0 ? 60 : 10;
}

interface Computation {
  compute(pair: PairedFits): Statistics | Skip;
  /** A cheaper form of the statistics, by which the bootstrap ranks data sets. */
  rank?(pair: PairedFits): Statistics | Skip;
  /** The passes over the coarsened data that it takes, besides those for one information matrix. */
  readonly passes: number;
}

/** `complete` adds what only one of the two tests reports. */
function prepare<Details extends CoarsenedScoreDetails>(
  setup: Setup | Skip,
  { compute, rank = compute, passes }: Computation,
  complete: (
    common: Examination<CoarsenedScoreDetails>,
    pair: PairedFits,
  ) => Examination<Details> | Skip,
): PreparedTest<Details> | Skip {
  if (isSkip(setup)) return setup;
  return {
    measure({ ml }) {
      const pair = setup.pairOf(ml);
      const found = isSkip(pair) ? pair : rank(pair);
      if (isSkip(found)) return [NaN, NaN];
      return [found.f, Math.max(0, ...found.t.map((t) => Math.abs(t) || 0))];
    },
    work: ({ ml }) => coarsenedWork(ml, setup, passes),
    examine({ ml }) {
      const pair = setup.pairOf(ml);
      if (isSkip(pair)) return pair;
      const found = compute(pair);
      if (isSkip(found)) return found;
      const common = {
        statistic: found.f,
        references: [reference(found, pair)],
        details: describeTests(pair, found, setup.subgrouping),
      };
      return complete(common, pair);
    },
    calibrate: (details, _, replicates) =>
      adjustByBootstrap(
        details,
        replicates.map(([, largest]) => largest).filter(Number.isFinite),
      ),
  };
}

/** Adds the estimates from the coarsened data, and any doubts about them. */
function withRefit(
  { statistic, references, details }: Examination<CoarsenedScoreDetails>,
  pair: PairedFits,
): Examination<CoarsenedDetails> | Skip {
  const refit = pair.refit();
  if (!refit) return NOT_EVALUATED;
  const ratio = informationRatio(pair, refit);
  return {
    statistic,
    references: references.map((reference) => ({
      ...reference,
      caution:
        reference.caution ??
        (ratio < MAX_INFORMATION_RATIO ? undefined : NOT_QUADRATIC),
    })),
    details: addEstimates(details, pair.observed, refit),
    notes: [
      ...notesOn(refit),
      ...(ratio < FAR_FROM_QUADRATIC ? [] : [RANKED_BY_SCORE]),
    ],
  };
}

function reference({ f, df }: Statistics, pair: PairedFits): Reference {
  const caution = cautionOn(pair, df);
  const law = `F(${df.join(", ")})`;
  return { name: "asymptotic", p: fUpper(f, ...df), law, caution };
}

function cautionOn(
  pair: PairedFits,
  [rank, rest]: Statistics["df"],
): string | undefined {
  if (isSkip(compareVerified(pair))) {
    return "The coarsened data do not identify the model, and this distribution can then reject too often.";
  }
  if (pair.observed.clusters?.rule.name === "laplace") {
    return "Laplace's approximation errs differently on the two data sets, which this distribution mistakes for misfit.";
  }
  if (rank + rest >= CLUSTERS_PER_PARAMETER * rank) return undefined;
  return `This distribution is only rough with fewer than ${CLUSTERS_PER_PARAMETER} clusters per parameter.`;
}

function notesOn({ notes }: Estimate): Note[] {
  return notes
    .filter(({ code }) => code === "singular" || code === "quadrature")
    .map(({ code, message }) => ({
      code,
      message: `On the coarsened data: ${message}`,
    }));
}

const coarsened: Diagnostic<"coarsened", CoarsenedDetails> = {
  id: "coarsened",
  part: "random",
  prepare: (model, settings) =>
    prepare(
      setupFor(model, settings),
      {
        compute: compareVerified,
        rank: compareRoughly,
        passes: searchPasses(model),
      },
      withRefit,
    ),
};

const coarsenedScore: Diagnostic<"coarsened-score", CoarsenedScoreDetails> = {
  id: "coarsened-score",
  part: "random",
  prepare: (model, settings) =>
    prepare(
      setupFor(model, settings),
      { compute: scoreAtEstimates, passes: 2 },
      (common) => common,
    ),
};

export const coarsenedTests = [coarsened, coarsenedScore] as const;
