import { checkLimit } from "../../data/limits.js";
import { InputError } from "../../errors.js";
import { readResult } from "../../report/saved/read.js";
import { byId } from "../dom.js";
import { showProblem } from "../form/problem.js";
import type { ResultStep } from "./step.js";

/**
 * The size is limited because the file is parsed on the page's thread. Real
 * results are far smaller.
 */
const MAX_MEGABYTES = 100;

/** Shows a result that the page or the command saved as JSON. */
export async function openSaved(
  file: File,
  results: ResultStep,
): Promise<void> {
  const { name, size } = file;
  byId("saved-problem").replaceChildren();
  try {
    checkLimit("The result", size / 1e6, MAX_MEGABYTES, "MB");
    results.show({
      result: readResult(await file.text()),
      context: { name },
      stem: name.replace(/\.json$/i, ""),
      mismatch: () =>
        byId("data").hidden
          ? undefined
          : `This is the saved result ${name}, not a run of the data and the model above.`,
    });
    results.focus();
  } catch (error) {
    const cause =
      error instanceof InputError
        ? error.message
        : "It is damaged or cannot be read.";
    const message = `${name} could not be opened. ${cause}`;
    showProblem(byId("saved-problem"), { message });
  }
}
