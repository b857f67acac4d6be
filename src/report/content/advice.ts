// What to do about a diagnosis, besides what its findings say.
import type { Diagnosis } from "../../diagnostics/result.js";

export function adviceOn(diagnosis: Diagnosis): string[] {
  const { fit, bootstrap, tests } = diagnosis;
  if (!fit.converged) {
    return ["Correct the fit first: the notes below say what is wrong."];
  }
  const advice: [boolean, string][] = [
    [
      fit.singular,
      "The fit is singular. Consider a simpler random part; the notes below say which effect is at fault.",
    ],
    [
      bootstrap.replicates === 0 && tests.length > 0,
      "Run again with the bootstrap before reporting a result: large-sample p-values can be far off.",
    ],
  ];
  return advice.filter(([applies]) => applies).map(([, text]) => text);
}
