// The tables of rejection rates on wrong models.
import { FIXED, RANDOM } from "./designs.js";
import { boldIf, code, shown, table } from "./markdown.js";
import type { Study } from "./runs.js";
import { testIn } from "./sizes.js";

/** A row for each design, with its best test in bold. */
export function powerTable(studies: Study[], part: "random" | "fixed"): string {
  const ids = part === "random" ? RANDOM : FIXED;
  const rows = studies.map(({ label, usual }) => {
    const powers = ids.map((id) => testIn(usual, id)?.p);
    const best = Math.max(...powers.map((power) => power?.rate ?? 0));
    return [
      label,
      usual.runs,
      ...powers.map((power) => boldIf(power?.rate === best, shown(power, 2))),
    ];
  });
  return table(["", "Runs", ...ids.map(code)], rows);
}
