// Dates, as R counts them: in days since 1970-01-01.
import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { matchArguments, readText } from "./arguments.js";
import { missingValue, type Scope } from "./scope.js";
import { type Call, errorAt, type Expression, spell } from "./syntax.js";

const MILLISECONDS_PER_DAY = 86_400_000;
const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );
/** R's format codes, each with the part of the date that it gives. */
const FIELDS = new Map([
  ["%Y", "(?<year>\\d{4})"],
  ["%y", "(?<year>\\d\\d)"],
  ["%m", "(?<month>\\d\\d?)"],
  ["%b", "(?<month>[a-z]{3,9})"],
  ["%B", "(?<month>[a-z]{3,9})"],
  ["%d", "(?<day>\\d\\d?)"],
  ["%e", "(?<day>\\d\\d?)"],
  ["%H", "\\d\\d?"],
  ["%M", "\\d\\d"],
  ["%S", "\\d\\d"],
]);
const STANDARD_DATE = "(?<year>\\d{4})[-/](?<month>\\d\\d?)[-/](?<day>\\d\\d?)";
/** as.Date() ignores a time of day after the date. */
const OPTIONAL_TIME = "(?:[ T]\\d\\d?:.*)?";

export function looksLikeDate(text: string): boolean {
  return /^\d{1,4}([-/. ])(?:\d\d?|[a-z]{3,9})\1\d{1,4}\b/i.test(text);
}

/** Whether a column holds dates, some of which may be mistyped. */
export function isDateColumn(name: string, table: Table): boolean {
  if (!table.has(name) || !table.hasLabels(name)) return false;
  if (table.column(name).numbersAre === "labelled") return false;
  if (table.kind(name) !== "text") {
    // Dates such as 31.01.2024 are read as a column of numbers. One cell tells
    // them from real numbers, which would be slow to turn into labels.
    const [first = ""] = table.select(Int32Array.of(0)).factor(name).levels;
    return looksLikeDate(first);
  }
  const { levels } = table.factor(name);
  return 2 * levels.filter(looksLikeDate).length >= levels.length;
}

/** The days of a column of dates that is used without as.Date(). */
export function dateColumn(
  name: string,
  table: Table,
  pattern = STANDARD_DATE,
  form = `such as 2024-01-31. For another form, write as.Date(${spell(name)}, format = "%d/%m/%Y") or the like`,
): Float64Array {
  const { levels, codes } = table.factor(name);
  const days = parseDates(levels, pattern);
  const values = Float64Array.from(codes, (code) => days[code] ?? NaN);
  const row = values.findIndex(isNaN);
  if (row < 0) return values;
  if (codes[row] < 0) throw missingValue(name, table, row);
  throw new InputError(
    `Column "${name}" has "${levels[codes[row]]}" in ${table.describeRow(row)}, which is not a date ${form}.`,
  );
}

/** Evaluates `as.Date(x, format, origin)`. */
export function asDate(call: Call, scope: Scope): Float64Array {
  const { table } = scope;
  const [x, format, origin] = matchArguments(call, ["x", "format", "origin"]);
  const pattern = (format ? patternOf(format) : STANDARD_DATE) + OPTIONAL_TIME;
  if (x.kind === "text") {
    return new Float64Array(table.rowCount).fill(quotedDate(x, pattern));
  }
  if (x.kind === "name" && !origin) {
    const form = format && `in the format "${readText(format)}"`;
    return dateColumn(x.name, table, pattern, form);
  }
  if (format) throw errorAt(format, "A format is for a column of text.");
  const first = origin ? quotedDate(origin) : 0;
  return scope.finite(x).map((days) => first + days);
}

export function quotedDate(node: Expression, pattern = STANDARD_DATE): number {
  const [days] = parseDates([readText(node)], pattern);
  if (!isNaN(days)) return days;
  throw errorAt(node, 'This is not a date, such as "2024-01-31".');
}

/** The source of a regular expression that matches dates in a format of R's. */
function patternOf(format: Expression): string {
  const text = readText(format).replace("%F", "%Y-%m-%d");
  const pattern = text.replace(/%.|\W/g, (part) =>
    part.length > 1
      ? (FIELDS.get(part) ?? "(?<unknown>)")
      : part.replace(/[\\^$.*+?()[\]{}|]/, "\\$&"),
  );
  const parts = pattern.match(/(?<=\(\?<)\w+/g) ?? [];
  if (parts.sort().join() === "day,month,year") return pattern;
  throw errorAt(
    format,
    "A format needs one year (%Y or %y), one month (%m, %b or %B) and one day (%d). It may also have %H, %M and %S.",
  );
}

/** Text that does not match, or names a day that does not exist, gives NaN. */
function parseDates(texts: readonly string[], pattern: string): number[] {
  const expression = new RegExp(`^${pattern}$`, "i");
  return texts.map((text) => {
    const parts = expression.exec(text)?.groups;
    if (!parts) return NaN;
    let year = Number(parts.year);
    // As in R, the years 00 to 68 are in this century, and 69 to 99 in the last.
    if (parts.year.length === 2) year += year < 69 ? 2000 : 1900;
    const name = parts.month.toLowerCase();
    const month = Number(name)
      ? Number(name) - 1
      : MONTHS.findIndex((full) => full.startsWith(name));
    const date = new Date(0);
    const time = date.setUTCFullYear(year, month, Number(parts.day));
    return date.getUTCMonth() === month ? time / MILLISECONDS_PER_DAY : NaN;
  });
}
