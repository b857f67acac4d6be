/** The data, the formula or an option is wrong; the message says how. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** The input was acceptable, but the computation could not be completed. */
export class FitError extends Error {
  override readonly name = "FitError";
}
