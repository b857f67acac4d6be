import type { PackedTable } from "../../data/table.js";

/**
 * Larger tables are not searched, because this runs on the page's thread while
 * the formula is typed.
 */
const MAX_ROWS = 20_000;

/** False only if a number column is known to be constant in every cluster. */
export function mayVaryWithin(
  { columns, rowCount }: PackedTable,
  name: string,
  cluster: string,
): boolean {
  const values = columns.get(name)?.values;
  const ids = columns.get(cluster);
  if (!values || !ids || rowCount > MAX_ROWS) return true;
  const firstValues = new Map<string, number>();
  return values.some((value, row) => {
    if (Number.isNaN(value)) return false;
    const id = `${ids.values[row]} ${ids.tags?.[row]}`;
    if (!firstValues.has(id)) firstValues.set(id, value);
    return firstValues.get(id) !== value;
  });
}
