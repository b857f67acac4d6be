import { InputError } from "../../errors.js";
import type { Plan } from "../scenario/plan.js";
import type { Run, RunKey } from "./record.js";

/** Every `count`th run of a study, from the `index`th; both count from 1. */
export interface Shard {
  index: number;
  count: number;
}

const WHOLE: Shard = { index: 1, count: 1 };
const MAX_SHARDS = 100_000;

/** Parses a shard written as `I/N`. */
export function readShard(text = "1/1"): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count && count <= MAX_SHARDS) {
    return { index, count };
  }
  throw new InputError(
    `--shard takes I/N, as in 2/8, with I from 1 to N and N at most ${MAX_SHARDS}; not "${text}".`,
  );
}

/**
 * Stores the runs of a study or shard by cell and run number, in whatever order
 * they arrive.
 */
export class RunTable {
  readonly runs: (Run | undefined)[][];
  /** The number of runs before each cell's. */
  private readonly offsets: number[];

  constructor(
    { cells }: Plan,
    private readonly shard = WHOLE,
  ) {
    let total = 0;
    this.runs = cells.map(({ scenario }) => new Array(scenario.runs));
    this.offsets = this.runs.map(({ length }) => (total += length) - length);
  }

  /**
   * Adds a run. A run is determined by its cell and number, so a repeated one
   * must be identical.
   */
  add(record: Run): void {
    const { cell, run } = record;
    const which = `Run ${run} of cell ${cell}`;
    if (!(run < this.runs[cell]?.length && this.owns(record))) {
      throw new InputError(`${which} does not belong here.`);
    }
    const earlier = this.runs[cell][run];
    if (earlier && JSON.stringify(earlier) !== JSON.stringify(record)) {
      throw new InputError(`${which} is recorded twice, with other results.`);
    }
    this.runs[cell][run] = record;
  }

  /** Counts the runs that have been added, and lists those still missing. */
  progress(): { done: number; missing: RunKey[] } {
    const missing: RunKey[] = [];
    const { index, count } = this.shard;
    let done = 0;
    this.runs.forEach((runs, cell) => {
      const first =
        (((index - 1 - this.offsets[cell]) % count) + count) % count;
      for (let run = first; run < runs.length; run += count) {
        if (runs[run]) done++;
        else missing.push({ cell, run });
      }
    });
    return { done, missing };
  }

  private owns({ cell, run }: RunKey): boolean {
    const { index, count } = this.shard;
    return (this.offsets[cell] + run) % count === index - 1;
  }
}
