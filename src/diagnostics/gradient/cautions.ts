import type { Estimate } from "../../fit/estimate.js";

export const PUBLISHED_CAUTION =
  "This law leaves out the sampling noise of the gradient function, and can be far off in either direction.";

export function correctedCaution(fit: Estimate): string | undefined {
  return fit.model.specification.family === "binomial"
    ? undefined
    : "unchecked";
}
