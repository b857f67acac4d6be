// The tests' names, which are a contract: in flags, results and runs files.
// A test's place here numbers its random stream, so a new one goes last.

export const TEST_IDS = [
  "determinant-log",
  "determinant",
  "determinant-trace",
  "information-matrix",
  "gradient",
  "coarsened",
  "coarsened-score",
  "conditional",
  "variance-component",
  "partition-covariate",
  "partition-covariate-weighted",
  "partition-probability",
  "partition-probability-weighted",
  "partition-combined",
  "partition-combined-weighted",
  "cumulative-residual",
] as const;

export type TestId = (typeof TEST_IDS)[number];

export type Part = "random" | "fixed";
