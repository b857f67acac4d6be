import { InputError } from "../../errors.js";
import { at } from "../scenario/place.js";
import { mismatch, type RunsFile } from "./file.js";
import { RunTable } from "./run-table.js";
import type { Run } from "./record.js";
import { readStudy } from "./simulate.js";

const MAX_LISTED = 20;

/**
 * Joins the runs of a study's shards. Each shard must be complete and given
 * once.
 */
export function mergeShards(files: readonly RunsFile[]): Run[] {
  const [first] = files;
  const { count } = first.shard;
  const byIndex = new Map<number, RunsFile>();
  for (const file of files) {
    const difference = mismatch(file, first);
    if (difference) {
      throw new InputError(
        `"${file.name}" is not of the same study as "${first.name}": ${difference}.`,
      );
    }
    const duplicate = byIndex.get(file.shard.index);
    if (duplicate) {
      throw new InputError(
        `Shard ${file.shard.index}/${count} is given twice: "${duplicate.name}" and "${file.name}".`,
      );
    }
    byIndex.set(file.shard.index, file);
  }
  refuseMissing(byIndex, count);
  refuseUnfinished(files);
  return files.flatMap(({ runs }) => runs);
}

function refuseMissing(byIndex: Map<number, RunsFile>, count: number): void {
  if (byIndex.size === count) return;
  const listed: string[] = [];
  for (let index = 1; index <= count && listed.length < MAX_LISTED; index++) {
    if (!byIndex.has(index)) listed.push(`${index}/${count}`);
  }
  if (listed.length < count - byIndex.size) listed.push("...");
  throw new InputError(`These shards are missing: ${listed.join(", ")}.`);
}

function refuseUnfinished(files: readonly RunsFile[]): void {
  const plan = readStudy(files[0].scenario);
  for (const { name, shard, runs } of files) {
    const runTable = new RunTable(plan, shard);
    at(`"${name}"`, () => runs.forEach((run) => runTable.add(run)));
    const { done, missing } = runTable.progress();
    if (missing.length === 0) continue;
    throw new InputError(
      `Shard ${shard.index}/${shard.count} is unfinished: "${name}" has ${done} of its ${done + missing.length} runs. Run its command again to resume it.`,
    );
  }
}
