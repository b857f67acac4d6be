// What to do about a diagnosis.
import type { Diagnosis, Remedy } from "../../diagnostics/result.js";
import { LEVEL } from "../../diagnostics/engine/verdict.js";
import type { Coefficient } from "../../fit/result.js";
import { listed } from "../../wording.js";
import { asFlags } from "../command-line.js";
import { decimals } from "../../format.js";
import type { Candidate } from "./remedies.js";

/** A remedy must lower AIC by more than this to be recommended. */
const NOTABLE_AIC = 2;
/**
 * The smallest change in an estimate that is worth reporting, in standard
 * errors.
 */
const NOTABLE_SHIFT = 0.1;

export function adviceOn(diagnosis: Diagnosis): string[] {
  const { fit, verdict, bootstrap, tests } = diagnosis;
  const { random, fixed } = verdict;
  if (!fit.converged) {
    return ["Correct the fit first: its notes below say what is wrong."];
  }
  const advice = random.rejected ? adviceOnRandomPart(diagnosis) : [];
  if (random.notes.some(({ code }) => code === "overdispersion")) {
    advice.push("Allow for the overdispersion first: see the note above.");
  }
  if (fixed.rejected) {
    advice.push(
      random.rejected
        ? "A wrong mean can also upset the tests of the random part. If no remedy helps, revise the fixed terms."
        : "Revise the fixed terms: look for a curve, an interaction or a covariate left out. Then diagnose the new model.",
    );
  }
  if (fit.singular) {
    advice.push(
      "The fit is singular. Consider a simpler random part; the notes below say which effect is at fault.",
    );
  }
  if (advice.length === 0 && (random.p ?? fixed.p) !== null) {
    advice.push(
      random.notes.some(({ code }) => code === "other-tests-reject")
        ? "Follow up the tests that reject: name them in --tests for leads and remedies."
        : "The tests that ran give no reason to change the model.",
    );
  }
  if (bootstrap.replicates === 0 && tests.length > 0) {
    advice.push(
      "Run again with the bootstrap before reporting a result: large-sample p-values can be far off.",
    );
  }
  return advice;
}

function adviceOnRandomPart(diagnosis: Diagnosis): string[] {
  const [best] = diagnosis.remedies
    .filter(({ fit }) => fit.converged)
    .toSorted((a, b) => a.fit.aic - b.fit.aic);
  const gain = best ? baselineAic(diagnosis, best) - best.fit.aic : 0;
  if (gain > NOTABLE_AIC) {
    return [
      `Refit with ${asFlags(best.change)}, which lowers AIC by ${decimals(gain, 1)}, and diagnose that model.`,
      whatChanges(diagnosis, best),
    ];
  }
  const robust = diagnosis.fit.fixed.some(({ robustSe }) => robustSe !== null);
  return [
    best
      ? "No remedy that was tried fits clearly better."
      : "Try another distribution (--random), a random slope, or a variance by group (--random-variance).",
    `Treat the estimates with caution${robust ? ", and prefer the robust standard errors" : ""}.`,
  ];
}

/**
 * The original model's AIC by the remedy's method, since a REML AIC is not
 * comparable with an ML one.
 */
function baselineAic({ fit, remedies }: Diagnosis, remedy: Remedy): number {
  if (fit.method === remedy.fit.method) return fit.aic;
  const refitted = remedies.find(
    ({ change }) => Object.keys(change).join() === "method",
  );
  return refitted?.fit.aic ?? NaN;
}

/**
 * Says how far the remedy moves the estimates, and whether any Wald test
 * changes its conclusion.
 */
function whatChanges(original: Candidate, remedy: Candidate): string {
  const estimatesOf = ({ fit, contrasts }: Candidate): Coefficient[] => [
    ...fit.fixed,
    ...contrasts,
  ];
  const pairs = estimatesOf(original).flatMap((before) => {
    const after = estimatesOf(remedy).find(({ name }) => name === before.name);
    if (!after || !before.se) return [];
    const shift = Math.abs(after.estimate - before.estimate) / before.se;
    const crosses = isSignificant(before) !== isSignificant(after);
    return { name: `"${before.name}"`, shift, crosses };
  });
  const [most] = pairs.toSorted((a, b) => b.shift - a.shift);
  if (!most) return "See under Remedies how the estimates change.";
  const crossing = pairs
    .filter(({ crosses }) => crosses)
    .map(({ name }) => name);
  const moves =
    most.shift < NOTABLE_SHIFT
      ? `no estimate by ${NOTABLE_SHIFT} standard errors or more`
      : `${most.name} most, by ${decimals(most.shift, 1)} standard errors`;
  const changes =
    crossing.length === 0
      ? "no Wald test's conclusion at 5%"
      : `the Wald test's conclusion at 5% for ${listed(crossing)}`;
  return `That refit moves ${moves}, and changes ${changes}. See Remedies below.`;
}

function isSignificant({ p }: Coefficient): boolean {
  return p !== null && p <= LEVEL;
}
