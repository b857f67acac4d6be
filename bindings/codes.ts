/** A family with its link; the position is its code in assembly/families. */
export const FAMILY_CODES = [
  "logit",
  "probit",
  "cloglog",
  "poisson",
  "negative-binomial",
  "gaussian",
  "log-gamma",
  "inverse-gamma",
  "log-gaussian",
  "student",
  "nbinom1",
  "logit-beta-binomial",
  "probit-beta-binomial",
  "cloglog-beta-binomial",
  "logit-beta",
  "probit-beta",
  "cloglog-beta",
  "logit-ordinal",
  "probit-ordinal",
  "cloglog-ordinal",
] as const;

export type FamilyCode = (typeof FAMILY_CODES)[number];

/** How a family is wrapped; the position is the code in assembly/families. */
export const ZERO_MODELS = [
  "none",
  "inflation",
  "count-hurdle",
  "continuous-hurdle",
] as const;

/** The position is the code in assembly/nonlinear/density.ts and assembly/linear/whitening.ts. */
export const CORRELATIONS = ["independent", "discrete", "continuous"] as const;

export function familyNumber(code: FamilyCode): number {
  const position = FAMILY_CODES.indexOf(code);
  if (position >= 0) return position;
  throw new Error(`The kernel has no family "${code}".`);
}

/** The position is the code in assembly/nonlinear/operations.ts. */
export const OPERATIONS = [
  "add",
  "subtract",
  "multiply",
  "divide",
  "power",
  "negate",
  "exp",
  "expm1",
  "log",
  "log1p",
  "sqrt",
  "abs",
  "plogis",
  "pnorm",
  "sin",
  "cos",
  "atan",
] as const;

export type Operation = (typeof OPERATIONS)[number];
