import type { Model } from "../../../model/model.js";
import type { Note } from "../../../note.js";
import { runTask } from "../../../parallel/pool.js";
import type { CheckedOptions } from "../../engine/read-options.js";
import type { Lead, Remedy, TestResult } from "../../result.js";
import { proposeRemedies } from "./proposals.js";
import { remedyTask } from "./task.js";

/** Refits the plausible remedies of a rejected random part. */
export async function tryRemedies(
  model: Model,
  leads: readonly Lead[],
  tests: readonly TestResult[],
  checked: CheckedOptions,
): Promise<{ remedies: Remedy[]; notes: Note[] }> {
  const proposals = proposeRemedies(model, leads, tests);
  const setup = {
    table: model.table.pack(model.columnNames),
    specification: model.specification,
    contrasts: checked.contrasts,
  };
  const remedies: Remedy[] = [];
  const notes: Note[] = [];
  for await (const outcome of runTask(remedyTask, setup, proposals, checked)) {
    if ("fit" in outcome) remedies.push(outcome);
    else notes.push(outcome);
    const done = remedies.length + notes.length;
    checked.onProgress?.({ stage: "remedies", done, total: proposals.length });
  }
  return { remedies, notes };
}
