/**
 * Thrown when the data, the formula or an option is wrong. The message says
 * how.
 */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** The input was acceptable, but the computation could not be completed. */
export class FitError extends Error {
  override readonly name = "FitError";
}

/** The machine lacks memory or a feature, so no other start or data set would do better. */
export class PlatformFitError extends FitError {}

/**
 * Whether an error is one that mixcheck throws on purpose. Any other is a bug.
 */
export function isExpectedError(
  error: unknown,
): error is InputError | FitError {
  return error instanceof InputError || error instanceof FitError;
}

/** The result of a computation, or the FitError that ended it. */
export function attempt<Result>(compute: () => Result): Result | FitError {
  try {
    return compute();
  } catch (error) {
    if (error instanceof FitError) return error;
    throw error;
  }
}

/** The result of a computation, or undefined if an InputError or a FitError ended it. */
export function unlessRefused<Result>(
  compute: () => Result,
): Result | undefined {
  try {
    return compute();
  } catch (error) {
    if (isExpectedError(error)) return undefined;
    throw error;
  }
}

/** The result of a computation, or undefined if its data or starting values made it fail. */
export function ifPossible<Result>(compute: () => Result): Result | undefined {
  const result = attempt(compute);
  if (result instanceof PlatformFitError) throw result;
  return result instanceof FitError ? undefined : result;
}
