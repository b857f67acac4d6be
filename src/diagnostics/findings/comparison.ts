// Fits the larger models of the suspected faults, and ranks them.
import { type PackedTable, Table } from "../../data/table.js";
import { unlessRefused } from "../../errors.js";
import { memoise } from "../../memoise.js";
import { buildModel } from "../../model/build.js";
import type { Model } from "../../model/model.js";
import type { Specification } from "../../model/options.js";
import { runTask } from "../../parallel/pool.js";
import type { Task } from "../../parallel/task.js";
import type { WorkOptions } from "../../parallel/work.js";
import { withinMemory } from "../engine/work.js";
import { affordable, coarsePoints } from "./effort.js";
import type { LargerModel } from "./fault.js";
import type { Change } from "./fault.js";
import {
  aicChangeOf,
  type ChangedModel,
  changeModel,
  fitChanged,
  fitStage,
  type Maximum,
  type Stage,
  withOptions,
} from "./stage.js";
import type { Suspect } from "./suspects.js";

/** A larger model that a suspect calls for. */
export interface Suggestion {
  readonly suspect: Suspect;
  readonly larger: LargerModel;
}

/** One that the design allows. */
export type Proposal = Suggestion & ChangedModel;

/** A proposal's fit by maximum likelihood, with a coarse rule. */
interface CoarseFit {
  readonly theta: readonly number[];
  readonly aicChange: number;
}

export interface Improvement extends Proposal, CoarseFit {
  /** The penalised likelihood by which larger models are ranked; less is better. */
  readonly criterion: number;
}

/** A larger model must lower AIC by more than this. */
export const NOTABLE_AIC = 2;
/**
 * Added to AIC's 2 for each parameter, so that one must be significant at about
 * 5% to be preferred. AIC alone favours flexible models that mimic the fault.
 */
const EXTRA_PENALTY = 2;
/** Of models that fit alike, the first proposed is kept. */
const TIE = 0.01;

/**
 * The larger models of the suspects, strongest suspect first and each model once.
 * The logarithm of the response also straightens the mean, but gains most by what
 * it does to the errors. So a model that both parts propose is the response's.
 */
export function suggestionsFor(
  { userFit: { model: present } }: Stage,
  suspects: readonly Suspect[],
): Suggestion[] {
  const all = suspects.flatMap((suspect) =>
    (suspect.check.largerModels?.(suspect.found, present) ?? []).map(
      (larger) => ({ suspect, larger, key: JSON.stringify(larger.change) }),
    ),
  );
  const byClaim = [
    ...all.filter(({ suspect }) => suspect.check.part === "response"),
    ...all,
  ];
  return all.filter(
    (each) => byClaim.find(({ key }) => key === each.key) === each,
  );
}

/** Each model is built only when it is asked for, since with many rows that takes much memory. */
function* proposalsOf(
  { userFit }: Stage,
  suggestions: readonly Suggestion[],
): Generator<Proposal> {
  for (const { suspect, larger } of suggestions) {
    const changed = changeModel(userFit.model, larger.change);
    if (changed) yield { suspect, larger, ...changed };
  }
}

/** The fits of a stage's proposals, by their changes. */
interface KnownFits {
  readonly coarse: Map<string, CoarseFit | undefined>;
  readonly accurate: Map<string, Stage | undefined>;
}

/** A stage that an unrepaired fault leaves as it was meets the same proposals again. */
const fitsFrom = memoise<Stage, KnownFits>(() => ({
  coarse: new Map(),
  accurate: new Map(),
}));

const keyOf = ({ change }: ChangedModel): string => JSON.stringify(change);

/** The first of the suggestions that the design allows, and that has not been fitted. */
export function firstUntried(
  stage: Stage,
  suggestions: readonly Suggestion[],
): Proposal | undefined {
  for (const proposal of proposalsOf(stage, suggestions)) {
    if (!fitsFrom(stage).coarse.has(keyOf(proposal))) return proposal;
  }
  return undefined;
}

/** The suggestions that fit clearly better than the present model, best first. */
export async function improvementsOn(
  stage: Stage,
  suggestions: readonly Suggestion[],
  options: WorkOptions,
): Promise<Improvement[]> {
  const { coarse } = fitsFrom(stage);
  const tried = affordable(stage.ml.model, proposalsOf(stage, suggestions));
  const fresh = tried.filter((proposal) => !coarse.has(keyOf(proposal)));
  let done = 0;
  for await (const fit of fitCoarsely(stage.ml, fresh, options)) {
    coarse.set(keyOf(fresh[done++]), fit);
    options.onProgress?.({ stage: "remedies", done, total: fresh.length });
  }
  return tried
    .flatMap((proposal, place) => {
      const fit = coarse.get(keyOf(proposal));
      if (!fit || !(fit.aicChange < -NOTABLE_AIC)) return [];
      const penalty = EXTRA_PENALTY * fit.theta.length + TIE * place;
      return { ...proposal, ...fit, criterion: fit.aicChange + penalty };
    })
    .sort((a, b) => a.criterion - b.criterion);
}

export interface Repair {
  readonly proposal: Improvement;
  readonly after: Stage;
}

/** The first improvement that can also be fitted to full accuracy. */
export function firstRepair(
  stage: Stage,
  improvements: readonly Improvement[],
): Repair | undefined {
  const { accurate } = fitsFrom(stage);
  for (const proposal of improvements) {
    const { model, theta } = proposal;
    const key = keyOf(proposal);
    if (!accurate.has(key)) {
      const change = { ...stage.change, ...proposal.change };
      accurate.set(key, fitStage(model, change, { theta }));
    }
    const after = accurate.get(key);
    if (after) return { proposal, after };
  }
  return undefined;
}

async function* fitCoarsely(
  { model, theta, logLik }: Maximum,
  proposals: readonly Proposal[],
  options: WorkOptions,
): AsyncGenerator<CoarseFit | undefined> {
  if (proposals.length === 0) return;
  const columns = [{ model }, ...proposals].flatMap(
    (each) => each.model.columnNames,
  );
  const table = model.table.pack([...new Set(columns)]);
  const setup = { table, specification: model.specification, theta, logLik };
  const changes = proposals.map(({ change }) => change);
  yield* runTask(comparisonTask, setup, changes, withinMemory(model, options));
}

interface Setup extends Omit<Maximum, "model"> {
  readonly table: PackedTable;
  readonly specification: Specification;
}

/** The notes of a fit whose likelihood has no maximum. */
const NO_MAXIMUM = ["separation", "perfect-fit", "unbounded-variance"];

/** Maps a change to its fit, or to undefined if it has none. */
export const comparisonTask: Task<Setup, Change, CoarseFit | undefined> = {
  name: "larger model",
  prepare({ table: packed, specification, theta, logLik }) {
    const table = Table.unpack(packed);
    const coarsened = (model: Model): Model =>
      withOptions(model, { points: coarsePoints(model) });
    const model = buildModel(table, specification);
    const present = { model, theta, logLik };
    const baseline =
      coarsePoints(model) === specification.points
        ? present
        : (unlessRefused(() => fitChanged(present, coarsened(model))) ??
          present);
    return (change) =>
      unlessRefused(() => {
        const options = { ...specification, ...change, method: "ml" as const };
        const fit = fitChanged(present, coarsened(buildModel(table, options)));
        if (fit.notes.some(({ code }) => NO_MAXIMUM.includes(code))) return;
        return { theta: fit.theta, aicChange: aicChangeOf(baseline, fit) };
      });
  },
};
