// Shows the table of columns, and the notes and warnings from reading the file.
import { MISSING } from "../../format.js";
import { withCommas } from "../../wording.js";
import type { Contents } from "../background/jobs.js";
import { type Child, element, hint } from "../dom.js";
import { withFlagLinks } from "../form/problem.js";
import type { ColumnSummary } from "./summary.js";

const MAX_COLUMNS = 200;
const MAX_WARNINGS = 5;
const HEADINGS = ["Column", "Kind", "Missing", "Values", "First rows"];

export function describeContents({ table, columns }: Contents): Child[] {
  const warnings = columns.flatMap(({ stray }) => stray ?? []);
  const shown = columns.slice(0, MAX_COLUMNS);
  const rest = `The first ${MAX_COLUMNS} columns are shown. A formula can use any.`;
  return [
    ...table.notes.map(({ message }) => notice("note", message)),
    ...warnings.slice(0, MAX_WARNINGS).map((text) => notice("warning", text)),
    columnTable(shown),
    ...(shown.length < columns.length ? [hint(rest)] : []),
  ];
}

function notice(className: string, message: string): HTMLElement {
  return element("p", { className }, ...withFlagLinks(message));
}

function columnTable(columns: readonly ColumnSummary[]): HTMLElement {
  const headings = HEADINGS.map((text) =>
    element("th", { scope: "col" }, text),
  );
  const table = element(
    "table",
    {},
    element("thead", {}, element("tr", {}, ...headings)),
    element("tbody", {}, ...columns.map(rowOf)),
  );
  // It scrolls, so the keyboard must be able to reach it.
  const region = { role: "region", ariaLabel: "Columns as read", tabIndex: 0 };
  return element("div", { className: "columns", ...region }, table);
}

function rowOf(column: ColumnSummary): HTMLElement {
  const { name, kind, missing, stray, firstRows } = column;
  const flag = element("span", { className: "badge" }, "stray word");
  const cells = firstRows.map((cell) =>
    cell !== null && kind === "number" ? shortened(cell) : (cell ?? MISSING),
  );
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, name),
    element("td", {}, kind, ...(stray ? [" ", flag] : [])),
    element(
      "td",
      { className: missing ? "some" : "none" },
      withCommas(missing),
    ),
    element("td", {}, valuesOf(column)),
    element("td", {}, cells.join(", ")),
  );
}

function valuesOf({ range, distinct, firstLevels }: ColumnSummary): string {
  if (distinct === 0) return "none";
  if (distinct === firstLevels.length) return firstLevels.join(", ");
  const count = withCommas(distinct);
  if (!range) return `${count} levels: ${firstLevels.join(", ")}, …`;
  const [least, greatest] = range.map((end) => shortened(String(end)));
  return `${least} to ${greatest} (${count} distinct)`;
}

/** Long decimals are rounded; ids such as 007 keep their spelling. */
function shortened(cell: string): string {
  if (!/^-?\d*\.\d{5,}(e|$)/.test(cell)) return cell;
  return String(Number(Number(cell).toPrecision(5)));
}
