// Huang's (2009, 2011) tests: if the random part is right, the data and a
// coarsened form of them estimate the same parameters.
import type { Estimate } from "../../../../fit/estimate.js";
import { memoise } from "../../../../memoise.js";
import type { Model } from "../../../../model/model.js";
import type { Note } from "../../../../note.js";
import { eigen } from "../../../../numeric/eigen.js";
import { cholesky, sandwich, transpose } from "../../../../numeric/matrix.js";
import { fUpper } from "../../../../numeric/tails.js";
import {
  type Diagnostic,
  isSkip,
  type PreparedTest,
  type Reference,
  type Skip,
} from "../../../engine/diagnostic.js";
import type { Settings } from "../../../options.js";
import {
  addEstimates,
  adjustByBootstrap,
  type CoarsenedScoreDetails,
  describeTests,
} from "./details.js";
import { type Pair, pairing } from "./pair.js";
import {
  compareEstimates,
  scoreAtEstimates,
  type Statistics,
} from "./statistics.js";
import { chooseCoarsening, type Subgrouping } from "./subgroups.js";

/** The F law rests on an estimated variance matrix, which few clusters leave rough. */
const CLUSTERS_A_PARAMETER = 3;
/** By how much the coarsened information may differ between the two estimates. */
const MAX_BEND = 10;

interface Plan {
  readonly subgrouping: Subgrouping;
  readonly pairOf: (fit: Estimate) => Pair | Skip;
}

const plansOf = memoise<Model, Map<string, Plan | Skip>>(() => new Map());

/** The two tests get the same plan, and so share each coarsened fit. */
function planFor(model: Model, settings: Settings): Plan | Skip {
  const { subgroups, subgroupSize, orderBy, coarsen } = settings;
  const key = JSON.stringify({ subgroups, subgroupSize, orderBy, coarsen });
  const known = plansOf(model);
  const plan = known.get(key) ?? makePlan(model, settings);
  known.set(key, plan);
  return plan;
}

function makePlan(model: Model, settings: Settings): Plan | Skip {
  const subgrouping = chooseCoarsening(model, settings);
  if (isSkip(subgrouping)) return subgrouping;
  return { subgrouping, pairOf: pairing(subgrouping) };
}

function prepare(
  plan: Plan | Skip,
  withRefit: boolean,
): PreparedTest<CoarsenedScoreDetails> | Skip {
  if (isSkip(plan)) return plan;
  const compute = withRefit ? compareEstimates : scoreAtEstimates;
  return {
    measure({ ml }) {
      const pair = plan.pairOf(ml);
      const found = isSkip(pair) ? pair : compute(pair);
      if (isSkip(found)) return [NaN, NaN];
      return [found.f, Math.max(0, ...found.t.map((t) => Math.abs(t) || 0))];
    },
    examine({ ml }) {
      const pair = plan.pairOf(ml);
      if (isSkip(pair)) return pair;
      const found = compute(pair);
      if (isSkip(found)) return found;
      const tests = describeTests(pair, found, plan.subgrouping);
      const refit = withRefit ? pair.refit : undefined;
      return {
        statistic: found.f,
        references: [reference(found, pair, withRefit)],
        details: refit ? addEstimates(tests, ml, refit) : tests,
        notes: refit && notesOn(refit),
      };
    },
    calibrate: (details, _, replicates) =>
      adjustByBootstrap(
        details,
        replicates.map(([, largest]) => largest).filter(Number.isFinite),
      ),
  };
}

function reference(
  { f, df }: Statistics,
  pair: Pair,
  withRefit: boolean,
): Reference {
  const caution =
    cautionOn(pair, df) ?? (withRefit ? cautionOnRefit(pair) : undefined);
  const law = `F(${df.join(", ")})`;
  return { name: "asymptotic", p: fUpper(f, ...df), law, caution };
}

function cautionOn(
  pair: Pair,
  [rank, rest]: Statistics["df"],
): string | undefined {
  if (isSkip(compareEstimates(pair))) {
    return "The coarsened data do not identify the model, and this law can then reject too often.";
  }
  if (pair.observed.clusters?.rule.name === "laplace") {
    return "Laplace's approximation errs differently on the two data sets, which this law takes for misfit.";
  }
  if (rank + rest >= CLUSTERS_A_PARAMETER * rank) return undefined;
  return `This law is only rough with fewer than ${CLUSTERS_A_PARAMETER} clusters a parameter.`;
}

/** F₁ takes the coarsened likelihood for a quadratic between the two estimates. */
function cautionOnRefit({ slope, refit }: Pair): string | undefined {
  const factor = refit && cholesky(refit.covariance);
  const ratios =
    slope && factor && eigen(sandwich(transpose(factor), slope.information));
  return ratios?.values.every(
    (ratio) => ratio > 1 / MAX_BEND && ratio < MAX_BEND,
  )
    ? undefined
    : "The coarsened likelihood is far from quadratic, and this law can then reject far too often.";
}

function notesOn({ notes }: Estimate): Note[] {
  return notes
    .filter(({ code }) => code === "singular" || code === "quadrature")
    .map(({ code, message }) => ({
      code,
      message: `On the coarsened data: ${message}`,
    }));
}

export const coarsenedTests: Diagnostic[] = [
  {
    id: "coarsened",
    part: "random",
    prepare: (model, settings) => prepare(planFor(model, settings), true),
  },
  {
    id: "coarsened-score",
    part: "random",
    prepare: (model, settings) => prepare(planFor(model, settings), false),
  },
];
