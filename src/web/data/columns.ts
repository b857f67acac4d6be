// Shows the table of columns, and the notes and warnings from reading the file.
import { unusedName } from "../../data/header.js";
import type { PackedTable } from "../../data/table.js";
import { describeSeries, numberedSeries } from "../../data/wide.js";
import { MISSING } from "../../format.js";
import { withCommas } from "../../wording.js";
import type { Contents } from "../background/jobs.js";
import { type Child, element, hint, linkButton } from "../dom.js";
import { withFlagLinks } from "../form/problem.js";
import type { ColumnSummary } from "./summary.js";

const MAX_COLUMNS = 200;
const MAX_WARNINGS = 5;
const HEADINGS = ["Column", "Kind", "Missing", "Values", "First rows"];

/** `makeLong` is given a value for --long, if the data look wide and the user agrees. */
export function describeContents(
  { table, columns }: Contents,
  makeLong: (option: string) => void,
): Child[] {
  const warnings = columns.flatMap(({ stray, notes }) => [
    ...(stray ? [stray] : []),
    ...notes.map(({ message }) => message),
  ]);
  const shown = columns.slice(0, MAX_COLUMNS);
  const rest = `The first ${MAX_COLUMNS} columns are shown. A formula can use any.`;
  return [
    ...table.notes.map(({ message }) => notice("note", message)),
    ...warnings.slice(0, MAX_WARNINGS).map((text) => notice("warning", text)),
    ...offerToStack(table, makeLong),
    columnTable(shown),
    ...(shown.length < columns.length ? [hint(rest)] : []),
  ];
}

function offerToStack(
  { columns, notes }: PackedTable,
  makeLong: (option: string) => void,
): Child[] {
  const [series] = numberedSeries([...columns.keys()]);
  if (!series || notes.some(({ code }) => code === "long")) return [];
  const text = `If ${describeSeries(series)} are a column for each visit, the data are wide, and a model needs a row for each. `;
  const name = unusedName("visit", new Set(columns.keys()));
  const button = linkButton("Make the data long", () => makeLong(name));
  return [element("p", { className: "hint" }, text, button)];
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
