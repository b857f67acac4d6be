// What to do about a diagnosis, besides what its findings say.
import type { Diagnosis } from "../../diagnostics/result.js";

export function adviceOn(diagnosis: Diagnosis): string[] {
  const { fit, verdict, bootstrap, tests, repaired, remedies } = diagnosis;
  if (!fit.converged) {
    return ["Correct the fit first: its notes below say what is wrong."];
  }
  const passed = verdict.overall.p !== null && !verdict.overall.rejected;
  const advice: [boolean, string][] = [
    [
      !repaired && remedies.length > 0,
      "Compare the estimates with those under Remedies, below.",
    ],
    [
      fit.singular,
      "The fit is singular. Consider a simpler random part; the notes below say which effect is at fault.",
    ],
    [
      passed && !fit.singular,
      "The tests that ran give no reason to change the model.",
    ],
    [
      bootstrap.replicates === 0 && tests.length > 0,
      "Run again with the bootstrap before reporting a result: large-sample p-values can be far off.",
    ],
  ];
  return advice.filter(([applies]) => applies).map(([, text]) => text);
}
