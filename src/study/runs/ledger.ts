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

/** From `I/N`. */
export function readShard(text = "1/1"): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count && count <= MAX_SHARDS) {
    return { index, count };
  }
  throw new InputError(
    `--shard takes I/N, as in 2/8, with I from 1 to N and N at most ${MAX_SHARDS}; not "${text}".`,
  );
}

/** The runs of a study or a shard in their places, whatever order they came in. */
export class Ledger {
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

  /** A run depends on its place alone, so a repeat must be the same again. */
  enter(record: Run): void {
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

  /** How many runs have been entered, and which have not. */
  balance(): { done: number; missing: RunKey[] } {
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
