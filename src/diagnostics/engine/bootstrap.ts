// The parametric bootstrap, which all tests and checks share.
import { type PackedTable, Table } from "../../data/table.js";
import { ifPossible } from "../../errors.js";
import type { Estimate } from "../../fit/estimate.js";
import { buildModel } from "../../model/build.js";
import type { Model } from "../../model/model.js";
import type { Specification } from "../../model/options.js";
import { simulateResponse } from "../../model/simulate.js";
import type { Matrix } from "../../numeric/matrix.js";
import { Random } from "../../numeric/random.js";
import { range } from "../../numeric/vector.js";
import { type PoolOptions, runTask } from "../../parallel/pool.js";
import type { Task } from "../../parallel/task.js";
import type { WorkOptions } from "../../parallel/work.js";
import type { CheckCode } from "../checks/catalog.js";
import {
  type CheckMeasures,
  measureAtEstimates,
  measureWithoutRefit,
} from "../checks/measure.js";
import { type CheckSelection, selectChecks } from "../checks/selection.js";
import type { Settings } from "../settings.js";
import type { TestId } from "./catalog.js";
import type { Fits } from "./diagnostic.js";
import { rankingFits } from "./ranking-fits.js";
import {
  drawFits,
  measureAll,
  type Measures,
  type ParentFits,
  parentFitsOf,
  selectTests,
  type TestSelection,
} from "./selected-tests.js";
import { withinMemory } from "./work.js";

/**
 * A random stream is keyed by one of these, and then by the number of the
 * replicate or test.
 */
export const STREAMS = { replicate: 0, test: 1, trial: 2 };

/** The measures of one data set, observed or simulated. */
export interface DataSet {
  readonly tests: Measures;
  readonly checks: CheckMeasures;
}

export interface Bootstrap {
  readonly observed: DataSet;
  /** Those that could be simulated and, if they were to be, refitted. */
  readonly replicates: readonly DataSet[];
}

/** How replicates are measured: by refits, or else at the observed estimates. */
type Method =
  | {
      readonly refitted: true;
      readonly ids: readonly TestId[];
      readonly settings: Settings;
      readonly parents: ParentFits;
    }
  | { readonly refitted: false; readonly covariance: Matrix };

interface Setup {
  readonly table: PackedTable;
  readonly specification: Specification;
  readonly theta: readonly number[];
  readonly codes: readonly CheckCode[];
  readonly method: Method;
  readonly seed: number;
}

export interface Replication
  extends WorkOptions, Pick<PoolOptions, "meanwhile"> {
  readonly replicates: number;
  readonly seed: number;
}

/** Returns a function that measures the tests and the checks at a data set's own fits. */
export function measureFits(
  tests: TestSelection,
  { scores }: CheckSelection,
): (fits: Fits) => DataSet {
  const measure = scores.length > 0 && measureAtEstimates(tests.model, scores);
  return (fits) => ({
    tests: measureAll(tests, fits),
    checks: measure ? measure(fits.userFit) : { scores: [], parameters: [] },
  });
}

/** What the calling thread has built already, which for large data saves much memory. */
const built = new WeakMap<Setup, { model: Model; checks: CheckSelection }>();

function build(setup: Setup): { model: Model; checks: CheckSelection } {
  const model = buildModel(Table.unpack(setup.table), setup.specification);
  return { model, checks: selectChecks(model, setup.theta, setup.codes) };
}

/** Maps a replicate's number to its measures, or to undefined if it failed. */
export const bootstrapTask: Task<Setup, number, DataSet | undefined> = {
  name: "bootstrap",
  prepare(setup) {
    const { theta, method, seed } = setup;
    const { model, checks } = built.get(setup) ?? build(setup);
    const streamOf = (number: number): Random =>
      new Random(seed, STREAMS.replicate, number);
    if (method.refitted) {
      const tests = selectTests(model, method.settings, method.ids);
      const measure = measureFits(tests, checks);
      return (number) => {
        const fits = drawFits(model, method.parents, streamOf(number));
        return fits && measure(fits);
      };
    }
    const { covariance } = method;
    const measure = measureWithoutRefit(
      model,
      checks.scores,
      theta,
      covariance,
    );
    return (number) => {
      const response = ifPossible(() =>
        simulateResponse(model, theta, streamOf(number)),
      );
      return response && { tests: [], checks: measure(response) };
    };
  },
};

/** A trial ends with this many refits that succeed, or that fail. */
const TRIAL = { successes: 10, failures: 4 };

/**
 * Whether most refits reach a maximum, by a short trial. Those that do not take
 * far more work than was counted, and leave too few replicates.
 */
export function refitsSucceed(fits: Fits, seed: number): boolean {
  const parents = parentFitsOf(fits, rankingFits(fits));
  let { successes, failures } = TRIAL;
  for (let number = 0; successes > 0 && failures > 0; number++) {
    const random = new Random(seed, STREAMS.trial, number);
    if (drawFits(fits.userFit.model, parents, random)) successes--;
    else failures--;
  }
  return successes === 0;
}

export async function bootstrapWithRefits(
  fits: Fits,
  tests: TestSelection,
  checks: CheckSelection,
  options: Replication & { readonly settings: Settings },
): Promise<Bootstrap> {
  const ids = tests.tests.map(({ id }) => id);
  const { settings } = options;
  const ranked = rankingFits(fits);
  const parents = parentFitsOf(fits, ranked);
  const method = { refitted: true, ids, settings, parents } as const;
  const replicates = await replicate(fits.userFit, checks, method, options);
  return { observed: measureFits(tests, checks)(ranked), replicates };
}

export async function bootstrapWithoutRefits(
  fit: Estimate,
  checks: CheckSelection,
  options: Replication,
): Promise<Bootstrap> {
  const { model, theta, covariance, response } = fit;
  const method = { refitted: false, covariance } as const;
  const replicates = await replicate(fit, checks, method, options);
  const measure = measureWithoutRefit(model, checks.scores, theta, covariance);
  return { observed: { tests: [], checks: measure(response) }, replicates };
}

async function replicate(
  { model, theta }: Estimate,
  checks: CheckSelection,
  method: Method,
  options: Replication,
): Promise<DataSet[]> {
  const { replicates: total, seed, onProgress } = options;
  const setup = {
    table: model.table.pack([
      ...model.columnNames,
      ...columnsOfSettings(model.table, method.refitted ? method.settings : {}),
    ]),
    specification: model.specification,
    theta,
    codes: checks.checks.map(({ check }) => check.code),
    method,
    seed,
  };
  built.set(setup, { model, checks });
  const replicates: DataSet[] = [];
  let done = 0;
  for await (const dataSet of runTask(
    bootstrapTask,
    setup,
    range(total),
    withinMemory(model, options),
  )) {
    if (dataSet) replicates.push(dataSet);
    onProgress?.({ stage: "bootstrap", done: ++done, total });
  }
  return replicates;
}

/**
 * The columns whose names occur in a setting, which workers need besides the
 * model's.
 */
export function columnsOfSettings(table: Table, settings: Settings): string[] {
  const { orderBy, candidate, cut = [] } = settings;
  const cuts = typeof cut === "string" ? [cut] : Object.entries(cut).flat();
  const text = [orderBy, candidate, ...cuts].join("\n").normalize();
  return table.names.filter((name) => text.includes(name.normalize()));
}
