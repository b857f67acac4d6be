import { InputError } from "../../errors.js";
import { optionOf } from "../../wording.js";

/**
 * The sections of a scenario whose keys are the command's flags in camel case.
 */
const OPTIONS = ["fit", "diagnose"];
const FLAG = /(?<![^\s(])--([a-z]+(?:-[a-z]+)*)/g;

/** Runs `work`, and prefixes any InputError with a location in the scenario. */
export function at<Result>(place: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError) || place === "") throw error;
    throw new InputError(placed(place, error.message), { cause: error });
  }
}

export function refuseAt(place: string, message: string): never {
  throw new InputError(placed(place, message));
}

function placed(place: string, message: string): string {
  return `${place}: ${OPTIONS.includes(place) ? withKeys(message) : message}`;
}

/** `--order-by` becomes `"orderBy"`. */
function withKeys(message: string): string {
  return message.replace(FLAG, (_, name: string) => `"${optionOf(name)}"`);
}
