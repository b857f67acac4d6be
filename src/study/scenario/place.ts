import { InputError } from "../../errors.js";

/** Runs `work`, and puts a place in the scenario before its complaint. */
export function at<Result>(place: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError) || place === "") throw error;
    throw new InputError(`${place}: ${error.message}`, { cause: error });
  }
}

export function refuseAt(place: string, message: string): never {
  throw new InputError(`${place}: ${message}`);
}
