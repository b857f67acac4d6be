// The parametric bootstrap, which every test shares.
import { type PackedTable, Table } from "../../data/table.js";
import { buildModel } from "../../model/build.js";
import type { Specification } from "../../model/options.js";
import { Random } from "../../numeric/random.js";
import type { Task } from "../../parallel/task.js";
import {
  type TestSelection,
  drawReplicate,
  type Measures,
  type ParentFits,
  selectTests,
} from "./selected-tests.js";
import type { TestId } from "./catalog.js";
import type { Settings } from "../settings.js";

/**
 * A random stream is keyed by one of these, and then by the number of the
 * replicate or test.
 */
export const STREAMS = { replicate: 0, test: 1 };

interface Setup {
  readonly table: PackedTable;
  readonly specification: Specification;
  readonly settings: Settings;
  readonly ids: readonly TestId[];
  readonly parents: ParentFits;
  readonly seed: number;
}

/**
 * Maps a replicate's number to its measures, or to undefined if its refit
 * failed.
 */
export const bootstrapTask: Task<Setup, number, Measures | undefined> = {
  name: "bootstrap",
  prepare({ table, specification, settings, ids, parents, seed }) {
    const model = buildModel(Table.unpack(table), specification);
    const selection = selectTests(model, settings, ids);
    return (number) =>
      drawReplicate(
        selection,
        parents,
        new Random(seed, STREAMS.replicate, number),
      );
  },
};

export function bootstrapSetup(
  { model, tests }: TestSelection,
  settings: Settings,
  parents: ParentFits,
  seed: number,
): Setup {
  return {
    table: model.table.pack([
      ...model.columnNames,
      ...columnsOfSettings(model.table, settings),
    ]),
    specification: model.specification,
    settings,
    ids: tests.map(({ id }) => id),
    parents,
    seed,
  };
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
