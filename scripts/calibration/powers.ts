// The tables of rejection rates on wrong models.
import { FIXED, RANDOM } from "./designs.js";
import { boldIf, code, shown, table } from "./markdown.js";
import type { Study } from "./runs.js";
import { testIn } from "./sizes.js";

/** A row for each design, with its best test in bold, and the verdict's power if it is given. */
export function powerTable(
  studies: Study[],
  part: "random" | "fixed",
  verdicts: readonly number[] = [],
): string {
  const ids = part === "random" ? RANDOM : FIXED;
  const rows = studies.map(({ label, usual }, i) => {
    const powers = ids.map((id) => testIn(usual, id)?.p);
    const best = Math.max(...powers.map((power) => power?.rate ?? 0));
    return [
      label,
      ...powers.map((power) => boldIf(power?.rate === best, shown(power, 2))),
      ...verdicts.slice(i, i + 1).map((power) => power.toFixed(2)),
    ];
  });
  const last = verdicts.length > 0 ? ["Verdict"] : [];
  return table(["", ...ids.map(code), ...last], rows);
}
