import { listed } from "../wording.js";
import { splitArguments } from "./arguments.js";
import { SUMMARIES } from "./functions.js";
import { groupFactor } from "./groups.js";
import { missingValue, type Scope } from "./scope.js";
import { type Call, deparse, errorAt } from "./syntax.js";

/**
 * Evaluates `ave(x, groups, FUN)`, which gives each row a summary of its group.
 * In new data, a group of the fit keeps the fit's value, so that a row's
 * prediction does not depend on the other rows. A new group gets the summary of
 * its own rows.
 */
export function groupSummaries(call: Call, scope: Scope): Float64Array {
  const { table, constants } = scope;
  const { named, unnamed } = splitArguments(call, ["FUN"]);
  const [x, ...parts] = unnamed;
  if (!x) throw errorAt(call, "Write this as ave(x, group, FUN = mean).");
  const summary = SUMMARIES.get(named[0] ? deparse(named[0]) : "mean");
  if (!summary) {
    const message = `The choices for FUN are ${listed([...SUMMARIES.keys()])}.`;
    throw errorAt(named[0] ?? call, message);
  }
  const { levels, codes } =
    parts.length > 0
      ? groupFactor(parts, scope)
      : { levels: [""], codes: new Int32Array(table.rowCount) };
  if (codes.includes(-1)) {
    throw missingValue(parts.map(deparse).join(":"), table, codes.indexOf(-1));
  }
  const members = levels.map((): number[] => []);
  scope.finite(x).forEach((value, row) => members[codes[row]].push(value));
  const summarise = (k: number): number =>
    summary(Float64Array.from(members[k]));
  const fitted = constants.keep(
    call,
    () => new Map(levels.map((level, k) => [level, summarise(k)])),
  );
  const values = levels.map((level, k) => fitted.get(level) ?? summarise(k));
  return Float64Array.from(codes, (code) => values[code]);
}
