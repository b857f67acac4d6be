import { columnNotes } from "../data/column-notes.js";
import type { Table } from "../data/table.js";
import { wideAdvice } from "../data/wide.js";
import { InputError } from "../errors.js";
import { flatMap } from "../flat-map.js";
import type { Note } from "../note.js";
import { withCommas } from "../wording.js";
import { isNamedNumber } from "./evaluate.js";
import { isFactorCall } from "./factors.js";
import {
  errorAt,
  type Expression,
  isCall,
  operandsOf,
  type Place,
  placesOfNames,
} from "./syntax.js";

/**
 * The rows that have a value in every column the expressions use. Names in
 * `ignore` are parameters, not columns.
 */
export function completeRows(
  table: Table,
  expressions: readonly Expression[],
  ignore: readonly string[] = [],
): { table: Table; notes: Note[] } {
  const used = usedColumns(table, expressions, ignore);
  const numeric = new Set(flatMap(expressions, (each) => numericNames(each)));
  const notes = flatMap(used, (name) =>
    columnNotes(table, name, numeric.has(name)),
  );
  const incomplete = used
    .map((name) => ({ name, rows: table.missingRows(name, numeric.has(name)) }))
    .filter(({ rows }) => rows.length > 0);
  if (incomplete.length === 0) return { table, notes };

  const dropped = new Uint8Array(table.rowCount);
  for (const { name, rows } of incomplete) {
    if (rows.length === table.rowCount) {
      throw new InputError(`Column "${name}" is missing in every row.`);
    }
    for (const row of rows) dropped[row] = 1;
  }
  const kept = new Int32Array(table.rowCount);
  let count = 0;
  for (let i = 0, n = dropped.length; i < n; i++) {
    if (!dropped[i]) kept[count++] = i;
  }

  const causes = incomplete
    .map(({ name, rows }) => `${withCommas(rows.length)} in "${name}"`)
    .join(", ");
  if (count === 0) {
    throw new InputError(`Every row has a missing value: ${causes}.`);
  }
  const share = `${withCommas(table.rowCount - count)} of ${withCommas(table.rowCount)}`;
  const message = `Dropped ${share} rows for missing values: ${causes}.`;
  return {
    table: table.select(kept.subarray(0, count)),
    notes: [...notes, { code: "missing", message }],
  };
}

/** The names that are not used only as groups, in factor() or to be compared with text. */
function numericNames(node: Expression, inCall = false): string[] {
  if (node.kind === "name") return [node.name];
  const namesOf = (operand: Expression): string[] =>
    numericNames(operand, inCall || node.kind === "call");
  const operands = operandsOf(node);
  if (isCall(node, "cut", "ave")) return flatMap(operands.slice(0, 1), namesOf);
  const operator = node.kind === "binary" ? node.operator : "";
  // Within a call, a bar is a logical "or".
  if (!inCall && /^\|\|?$/.test(operator)) return namesOf(operands[0]);
  const isText = (side: Expression): boolean =>
    side.kind === "text" || (isCall(side, "c") && side.args.some(isText));
  const wantsLabels =
    isFactorCall(node) ||
    (/^(?:[=!]=|%in%)$/.test(operator) && operands.some(isText));
  return flatMap(
    operands.filter((operand) => !wantsLabels || operand.kind !== "name"),
    namesOf,
  );
}

export function usedColumns(
  table: Table,
  expressions: readonly Expression[],
  ignore: readonly string[],
): string[] {
  const places = new Map<string, Place>();
  for (const expression of expressions) placesOfNames(expression, places);
  const used: string[] = [];
  for (const [name, place] of places) {
    if (ignore.includes(name)) continue;
    if (table.has(name)) used.push(name);
    else if (name === ".") {
      throw errorAt(place, 'List the columns by name in place of ".".');
    } else if (!isNamedNumber(name)) {
      const unknown = [...places.keys()].filter(
        (each) =>
          !table.has(each) && !ignore.includes(each) && !isNamedNumber(each),
      );
      throw errorAt(
        place,
        wideAdvice(table.names, unknown) ?? table.describeUnknown(name),
      );
    }
  }
  return used;
}
