// The tables of rejection rates on wrong models.
import { FIXED, RANDOM } from "./designs.js";
import { boldIf, code, NONE, shown, table } from "./markdown.js";
import type { Study } from "./runs.js";
import { testIn } from "./sizes.js";

/** A row for each design, with its best test in bold. */
export function powerTable(studies: Study[], part: "random" | "fixed"): string {
  const ids = part === "random" ? RANDOM : FIXED;
  const rows = studies.map(({ label, usual, everyTest }) => {
    const powers = ids.map((id) => testIn(usual, id)?.p);
    const best = Math.max(...powers.map((power) => power?.rate ?? 0));
    const verdict = usual.verdict[part];
    return [
      label,
      usual.runs,
      ...powers.map((power) => boldIf(power?.rate === best, shown(power, 2))),
      shown(verdict, 2),
      verdict ? Math.max(0, best - verdict.rate).toFixed(2) : NONE,
      ...(part === "random" ? [shown(everyTest.verdict.random, 2)] : []),
    ];
  });
  const header = ["", "Runs", ...ids.map(code), "Verdict", "Short of the best"];
  return table(part === "random" ? [...header, "All nine"] : header, rows);
}
