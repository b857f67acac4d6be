// The record of one run, as plain data. It is one line of a runs file.
import * as z from "zod";
import { CHECK_CODES } from "../../diagnostics/checks/catalog.js";
import { TEST_IDS } from "../../diagnostics/engine/catalog.js";

const index = z.int().min(0);
const byName = z.record(z.string(), z.number());
/**
 * A test statistic, larger for a worse fit. It is null where the test is
 * undefined.
 */
const measure = z.number().nullable();

const test = z.object({
  /** Why the test did not apply. */
  skipped: z.string().optional(),
  /** The p-value from each reference distribution, the most reliable first. */
  pValues: byName.optional(),
  /** Whether even the first of those distributions carries a caution. */
  unreliable: z.boolean().optional(),
  components: byName.optional(),
  observed: measure.optional(),
  /** One for each of the run's replicates. */
  replicates: z.array(measure).optional(),
});

/** Identifies a run by its cell and its number, both counted from 0. */
const key = z.object({ cell: index, run: index });

const fitted = key.extend({
  estimates: byName,
  singular: z.boolean(),
  /** The bootstrap replicates whose refits succeeded. */
  replicates: index,
  tests: z.partialRecord(z.enum(TEST_IDS), test),
  /** Absent where no check ran. A check's measure is its evidence, -log p. */
  checks: z.partialRecord(z.enum(CHECK_CODES), test).optional(),
  /** The first finding, should the overall verdict reject. */
  finding: z
    .object({
      code: z.enum(CHECK_CODES),
      term: z.string().optional(),
      group: z.string().optional(),
    })
    .optional(),
});

export const RUN = z.union([fitted, key.extend({ failure: z.string() })]);

/** One simulated data set's estimates and tests, or the reason it failed. */
export type Run = z.output<typeof RUN>;
export type RunKey = z.output<typeof key>;
export type FittedRun = z.output<typeof fitted>;
export type TestRecord = z.output<typeof test>;
