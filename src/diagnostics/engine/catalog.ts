// The list of all tests. Their ids and the types of their details are derived from it.
import { cumulativeResidual } from "../tests/fixed/cumulative-residual/index.js";
import { partitionTests } from "../tests/fixed/partition/index.js";
import { coarsenedTests } from "../tests/random/coarsened/index.js";
import { conditional } from "../tests/random/conditional/index.js";
import { determinantTests } from "../tests/random/determinant.js";
import { gradient } from "../tests/random/gradient/index.js";
import { informationMatrix } from "../tests/random/information-matrix.js";
import { varianceComponent } from "../tests/random/variance-component/index.js";
import type { Diagnostic } from "./diagnostic.js";

/**
 * A test's position here selects its random stream and its place in the
 * report. Add a new test at the end, so that seeded results stay the same.
 */
const CATALOG = [
  ...determinantTests,
  informationMatrix,
  gradient,
  ...coarsenedTests,
  conditional,
  varianceComponent,
  ...partitionTests,
  cumulativeResidual,
] as const;

type Entry = (typeof CATALOG)[number];

/** The name of a test, as it appears in `--tests`, results and runs files. */
export type TestId = Entry["id"];

type DetailsOf<Test> =
  Test extends Diagnostic<string, infer Details> ? Details : never;

/** What each test reports in addition to its statistic and p-values. */
export type DetailsById = { [Test in Entry as Test["id"]]: DetailsOf<Test> };

export const DIAGNOSTICS: readonly Diagnostic<TestId>[] = CATALOG;

export const TEST_IDS: readonly TestId[] = DIAGNOSTICS.map(({ id }) => id);
