// Turns each test's examination of the observed data into its reported result.
import { attempt, FitError } from "../../errors.js";
import type { Note } from "../../note.js";
import type { Random } from "../../numeric/random.js";
import {
  type Measures,
  type SelectedTest,
  skipUnlessNamed,
} from "./selected-tests.js";
import {
  type Examination,
  type Fits,
  isSkip,
  type Reference,
  type Skip,
} from "./diagnostic.js";
import type { NullDistribution } from "./null-distribution.js";
import type { TestResult } from "../result.js";

/** With fewer replicates, no p-value can be as small as 5%. */
export const MIN_REPLICATES = 19;

/** A test that applies to the observed data. */
export interface Examined extends SelectedTest {
  readonly examination: Examination<object>;
}

/** The outcome of a bootstrap of the examined tests, in their order. */
export interface Calibration {
  readonly observed: Measures;
  /** Those whose refits succeeded. */
  readonly replicates: readonly Measures[];
  readonly distribution: NullDistribution;
}

export function examine(
  selected: SelectedTest,
  fits: Fits,
  random: Random,
): Examined | Skip {
  if (!fits.userFit.converged || !fits.ml.converged) {
    const which = fits.userFit.converged ? "maximum-likelihood fit" : "fit";
    return { skip: `The ${which} is not a verified, finite maximum.` };
  }
  const reason = skipUnlessNamed(selected, fits);
  if (reason) return reason;
  const examination = attempt(() => selected.test.examine(fits, random));
  if (examination instanceof FitError) return { skip: examination.message };
  if (isSkip(examination)) return examination;
  if (Number.isFinite(examination.statistic)) {
    return { ...selected, examination };
  }
  return { skip: "Its statistic is not finite on these data." };
}

/**
 * A test's result, with p-values from the bootstrap (if any) and from its
 * reference distributions.
 */
export function resultOf(
  { id, part, test, examination }: Examined,
  index: number,
  calibration: Calibration | undefined,
): TestResult | Skip {
  const bootstrapped = calibration && bootstrapOf(calibration, index);
  const references = [
    ...(bootstrapped ? [bootstrapped.reference] : []),
    ...examination.references.filter(({ p }) => Number.isFinite(p)),
  ];
  if (references.length === 0) {
    return { skip: "Its p-value needs bootstrap replicates." };
  }
  const { statistic, details, notes = [] } = examination;
  return {
    id,
    part,
    statistic,
    p: references[0].p,
    calibration: references[0].name,
    pValues: Object.fromEntries(references.map(({ name, p }) => [name, p])),
    laws: Object.fromEntries(
      references.map(({ name, law, caution }) => [
        name,
        caution ? { law, caution } : { law },
      ]),
    ),
    ...(bootstrapped && {
      bootstrap: {
        observed: finite(bootstrapped.observed[0]),
        replicates: bootstrapped.replicates.map(([value]) => finite(value)),
      },
    }),
    details:
      (bootstrapped &&
        test.calibrate?.(
          details,
          bootstrapped.observed,
          bootstrapped.replicates,
        )) ??
      details,
    notes: [
      ...notes,
      ...(calibration ? undefinedReplicateNotes(calibration, index) : []),
    ],
  } as TestResult;
}

/**
 * Replaces an infinite value by the largest finite one, because JSON has no
 * infinity.
 */
export function finite(value: number): number {
  return Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE));
}

/**
 * The bootstrap p-value, or NaN if the test is undefined on the data or on too
 * many replicates.
 */
export function bootstrapP(
  { observed, replicates, distribution }: Calibration,
  index: number,
): number {
  const count = distribution.count(index);
  const enough = Math.min(MIN_REPLICATES, replicates.length / 2);
  return count === 0 || count < enough
    ? NaN
    : distribution.pValue(observed, index);
}

function bootstrapOf(
  calibration: Calibration,
  index: number,
):
  | { reference: Reference; observed: number[]; replicates: number[][] }
  | undefined {
  const { observed, replicates, distribution } = calibration;
  const p = bootstrapP(calibration, index);
  if (Number.isNaN(p)) return undefined;
  const count = distribution.count(index);
  return {
    reference: {
      name: "bootstrap",
      p,
      law: `parametric bootstrap, ${count} replicates`,
    },
    observed: observed[index],
    replicates: replicates
      .map((all) => all[index])
      .filter(([value]) => !Number.isNaN(value)),
  };
}

/**
 * A note is added if a test is undefined on more than this share of the
 * replicates.
 */
const NOTABLE_SHARE = 0.1;

function undefinedReplicateNotes(
  { replicates, distribution }: Calibration,
  index: number,
): Note[] {
  const missing = replicates.length - distribution.count(index);
  if (missing <= NOTABLE_SHARE * replicates.length) return [];
  const message = `The test is undefined on ${missing} of ${replicates.length} replicates, which its bootstrap p-value leaves out.`;
  return [{ code: "undefined-replicates", message }];
}
