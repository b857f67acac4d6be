// One data set for each value of a column.
import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import type { Note } from "../note.js";
import { withCommas } from "../wording.js";
import type { DataSets } from "./data-sets.js";

/** The data sets come in the order in which their values first appear. */
export function splitBy(table: Table, by: string, used: string[]): DataSets {
  const { levels, codes } = table.factor(by);
  if (levels.length === 0) {
    throw new InputError(`Column "${by}" is missing in every row.`);
  }
  const { firsts, next } = linkRows(codes, levels.length);
  const notes = [...table.notes, ...unassigned(table, by)];
  return {
    total: levels.length,
    *jobs() {
      for (const first of firsts) {
        const rows = [];
        for (let row = first; row >= 0; row = next[row]) rows.push(row);
        const packed = table.select(Int32Array.from(rows)).pack(used);
        yield { by: levels[codes[first]], table: { ...packed, notes } };
      }
    },
  };
}

/**
 * The rows of each level as a linked list: each level's first row, and for each
 * row the next one of the same level, or -1.
 */
function linkRows(
  codes: Int32Array,
  levels: number,
): { firsts: Int32Array; next: Int32Array } {
  const firsts = new Int32Array(levels).fill(-1);
  const next = new Int32Array(codes.length);
  for (let row = codes.length - 1; row >= 0; row--) {
    if (codes[row] < 0) continue;
    next[row] = firsts[codes[row]];
    firsts[codes[row]] = row;
  }
  return { firsts: firsts.sort(), next };
}

function unassigned(table: Table, by: string): Note[] {
  const rows = table.missingRows(by);
  if (rows.length === 0) return [];
  const message = `Rows with no value of "${by}" are in no data set: ${withCommas(rows.length)}, the first being ${table.describeRow(rows[0])}.`;
  return [{ code: "missing-by", message }];
}
