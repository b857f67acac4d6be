// The opening of a diagnosis: the answer, and what to do about it.
import type { Diagnosis, Verdict } from "../../diagnostics/result.js";
import { asFlags } from "../command-line.js";
import { counted, decimals, pEquals } from "../format.js";
import { facts, list, type Section, section } from "./blocks.js";

/** A remedy must lower AIC by more than this to be recommended. */
const NOTABLE_AIC = 2;

export function verdictSections(diagnosis: Diagnosis): Section[] {
  const { random, fixed } = diagnosis.verdict;
  const remarks = [random, fixed].flatMap(({ message, notes }) => [
    message,
    ...notes.map((note) => note.message),
  ]);
  return [
    ...section(
      "Verdict",
      facts([
        ["Random part", outcomeOf(random)],
        ["Fixed part", outcomeOf(fixed)],
      ]),
      list([...remarks, ...diagnosis.notes.map(({ message }) => message)]),
    ),
    ...section(
      "Leads (guesses to follow up, not findings)",
      list([...random.leads, ...fixed.leads].map(({ message }) => message)),
    ),
    ...section("What to do", list(adviceOn(diagnosis))),
  ];
}

function outcomeOf({ p, rejected, calibration, tests }: Verdict): string {
  if (p === null) return "no verdict";
  const combined = calibration === "bootstrap" ? "the bootstrap" : "Bonferroni";
  const basis = `${counted(tests.length, "test")}, calibrated by ${combined}`;
  return `${rejected ? "rejected" : "not rejected"}, ${pEquals(p)} (${basis})`;
}

function adviceOn(diagnosis: Diagnosis): string[] {
  const { fit, verdict, bootstrap, tests } = diagnosis;
  if (!fit.converged) {
    return ["Put the fit right first: its notes below say what is wrong."];
  }
  const advice = verdict.random.rejected ? adviceOnRandomPart(diagnosis) : [];
  if (verdict.fixed.rejected) {
    advice.push(
      verdict.random.rejected
        ? "A wrong mean can also upset the tests of the random part. If the remedies do not help, revise the fixed terms."
        : "Revise the fixed terms: look for a curve, an interaction or a covariate left out. Then diagnose the new model.",
    );
  }
  if (fit.singular) {
    advice.push(
      "The fit is singular. Consider a simpler random part; the notes below say which effect is at fault.",
    );
  }
  if (bootstrap.replicates === 0 && tests.length > 0) {
    advice.push(
      "Run again with the bootstrap before reporting a result: large-sample p-values can be far off.",
    );
  }
  if (advice.length > 0 || tests.length === 0) return advice;
  return ["These tests give no reason to change the model."];
}

function adviceOnRandomPart({ fit, remedies }: Diagnosis): string[] {
  const [best] = remedies
    .filter((remedy) => remedy.fit.converged)
    .toSorted((a, b) => a.fit.aic - b.fit.aic);
  const gain = best ? fit.aic - best.fit.aic : 0;
  if (gain > NOTABLE_AIC) {
    return [
      `Refit with ${asFlags(best.change)}, which lowers AIC by ${decimals(gain, 1)}, and diagnose that model.`,
      "See under Remedies whether the estimates that you care about change.",
    ];
  }
  const cause = best
    ? "No remedy that was tried fits clearly better. "
    : "Try another law (--random), a random slope or a variance by group (--random-variance). ";
  const robust = fit.fixed.some(({ robustSe }) => robustSe !== null);
  return [
    `${cause}Treat the estimates with caution${robust ? ", and prefer the robust standard errors" : ""}.`,
  ];
}
