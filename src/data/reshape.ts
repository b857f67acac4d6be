// The reading options that change a table after it was read, whatever its format.
import { InputError } from "../errors.js";
import type { Note } from "../note.js";
import { counted } from "../wording.js";
import { type Column, selectCells } from "./column.js";
import { givenFormat, type ReadOptions } from "./options.js";
import { interleave } from "./stack.js";
import { Table } from "./table.js";
import { makeLong } from "./wide.js";

export function reshape(table: Table, options: ReadOptions): Table {
  const { fill = [], long, missing = [] } = options;
  const filled = [fill].flat().map(String).reduce(fillDown, table);
  const stacked = long === undefined ? filled : makeLong(filled, String(long));
  return [missing].flat().map(String).reduce(declareMissing, stacked);
}

function fillDown(table: Table, name: string): Table {
  if (!table.has(name)) {
    throw new InputError(`--fill: ${table.describeUnknown(name)}`);
  }
  const sources = new Int32Array(table.rowCount).map((_, row) => row);
  const blank = table.missingRows(name);
  for (const row of blank) sources[row] = sources[Math.max(row - 1, 0)];
  const count = blank.filter((row, k) => row !== k).length;
  const message = `Filled ${counted(count, "blank cell")} of "${name}" with the value above.`;
  return replaced(table, name, selectCells(table.column(name), sources), [
    { code: "filled", message },
  ]);
}

/** Applies a mark of the form `column=mark`. Any other was applied to all cells as they were read. */
function declareMissing(table: Table, given: string): Table {
  const name = table.names.findLast((each) => given.startsWith(`${each}=`));
  if (name === undefined) {
    if (!/^[^<>=]+=./.test(given)) return table;
    const message = `--missing ${given} was taken as one mark. ${table.describeUnknown(given.split("=")[0])}`;
    const packed = table.pack();
    const notes = [...packed.notes, { code: "missing-mark", message }];
    return Table.unpack({ ...packed, notes });
  }
  const format = givenFormat({ missing: given.slice(name.length + 1) });
  return replaced(table, name, interleave([table.column(name)], format));
}

function replaced(
  table: Table,
  name: string,
  column: Column,
  added: readonly Note[] = [],
): Table {
  const packed = table.pack();
  const columns = new Map(packed.columns);
  for (const key of columns.keys()) {
    if (key.normalize() === name.normalize()) columns.set(key, column);
  }
  return Table.unpack({
    ...packed,
    columns,
    notes: [...packed.notes, ...added],
  });
}
