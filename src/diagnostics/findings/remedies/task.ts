import { type PackedTable, Table } from "../../../data/table.js";
import { FitError, isExpectedError } from "../../../errors.js";
import { estimateContrast } from "../../../fit/inference/contrast.js";
import { estimate } from "../../../fit/estimate.js";
import { naturalFit } from "../../../fit/inference/natural.js";
import { summarise } from "../../../fit/summary.js";
import { buildModel } from "../../../model/build.js";
import type { Specification } from "../../../model/options.js";
import type { Note } from "../../../note.js";
import type { Task } from "../../../parallel/task.js";
import type { Remedy } from "../../result.js";
import type { Proposal } from "./proposals.js";

interface Setup {
  readonly table: PackedTable;
  readonly specification: Specification;
  readonly contrasts: readonly string[];
}

/** Fits a proposal on the original's rows. One that cannot be fitted is a note. */
export const remedyTask: Task<Setup, Proposal, Remedy | Note> = {
  name: "remedy",
  slow: true,
  prepare: (setup) => (proposal) => {
    try {
      return fitRemedy(setup, proposal);
    } catch (error) {
      if (!isExpectedError(error)) throw error;
      const message = `The remedy "${proposal.label}" could not be fitted. ${error.message}`;
      return { code: "remedy-failed", message };
    }
  },
};

function fitRemedy(
  { table, specification, contrasts }: Setup,
  proposal: Proposal,
): Remedy {
  const options = { ...specification, ...proposal.change };
  const found = estimate(buildModel(Table.unpack(table), options));
  if (!found.converged) {
    throw new FitError(found.notes.map(({ message }) => message).join(" "));
  }
  const natural = naturalFit(found);
  return {
    ...proposal,
    fit: summarise(found, natural),
    contrasts: contrasts.map((contrast) =>
      estimateContrast(found, natural, contrast),
    ),
  };
}
