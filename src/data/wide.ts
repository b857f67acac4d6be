// Wide data have a row for each subject and a column for each visit.
import { InputError } from "../errors.js";
import { pickIntegers } from "../numeric/vector.js";
import { didYouMean, listed, quotedList, shellWord } from "../wording.js";
import {
  type Column,
  labelledColumn,
  numberColumn,
  selectCells,
} from "./column.js";
import { unusedName } from "./header.js";
import { checkSize } from "./limits.js";
import { interleave } from "./stack.js";
import { Table } from "./table.js";

/** The columns of one repeated measurement. */
interface Series {
  /** The name of the stacked column. */
  readonly name: string;
  /** The columns' names, with * in place of the visit. */
  readonly pattern: string;
  /** The name of each visit's column. */
  readonly columns: ReadonlyMap<string, string>;
}

const SYNTAX =
  'Write it as "week", as "week: bp_*; pulse_*" or as "time: score = pre, post".';

/** `score_*` and `score_t*` hold "score". */
function stemOf(pattern: string): string {
  const stem = pattern.replace(
    /[\s._-]+[tvw]\*|^[tvw]\*[\s._-]+|[\s._-]*\*[\s._-]*/i,
    "_",
  );
  return stem.replace(/^_|_$/g, "") || "value";
}

/** The sets of columns whose names differ only in one number, the largest first. */
export function numberedSeries(names: readonly string[]): Series[] {
  const byPattern = new Map<string, Map<string, string>>();
  for (const name of names) {
    for (const { 0: visit, index } of name.matchAll(/\d+(?:\.\d+)?/g)) {
      const pattern = `${name.slice(0, index)}*${name.slice(index + visit.length)}`;
      const columns = byPattern.get(pattern) ?? new Map<string, string>();
      byPattern.set(pattern, columns.set(visit, name));
    }
  }
  return [...byPattern]
    .filter(([, columns]) => columns.size > 1)
    .map(([pattern, columns]) => ({ name: stemOf(pattern), pattern, columns }))
    .sort((a, b) => b.columns.size - a.columns.size);
}

/** The largest numbered series, and the others with the same visits. */
function detectSeries(names: readonly string[]): Series[] {
  const all = numberedSeries(names);
  if (all.length === 0) {
    throw new InputError(
      `--long found no columns whose names differ only in a number, so it must name them. ${SYNTAX}`,
    );
  }
  const visitsOf = ({ columns }: Series): string =>
    [...columns.keys()].sort().join();
  return all.filter((series) => visitsOf(series) === visitsOf(all[0]));
}

/** Reads `bp_*`, `score = week*` or `score = pre, post`. */
function statedSeries(item: string, table: Table): Series {
  const [, name, pattern = ""] =
    /^(?:([^=]*?)\s*=\s*)?(.*)$/s.exec(item.trim()) ?? [];
  const [before, after, more] = pattern.split("*");
  if (after === undefined) {
    const names = pattern.split(",").map((each) => each.trim());
    const unknown = names.find((each) => !table.has(each));
    if (unknown !== undefined) {
      throw new InputError(
        `--long: ${table.describeUnknown(unknown)} ${SYNTAX}`,
      );
    }
    const columns = new Map(names.map((each) => [each, each]));
    return { name: name || "value", pattern, columns };
  }
  const columns = matching(table.names, before, after);
  if (columns.size > 1 && more === undefined) {
    return { name: name || stemOf(pattern), pattern, columns };
  }
  throw new InputError(
    `--long: "${pattern}" must have one * and match several columns. The columns are ${quotedList(table.names, 12)}.`,
  );
}

/** The columns of a pattern by their visits. A summary such as `bp_mean` is no visit. */
function matching(
  names: readonly string[],
  before: string,
  after: string,
): Map<string, string> {
  const found = names
    .filter((name) => name.startsWith(before) && name.endsWith(after))
    .map(
      (name) =>
        [name.slice(before.length, name.length - after.length), name] as const,
    )
    .filter(([visit]) => visit !== "");
  const numbered = found.filter(([visit]) => isNumber(visit));
  const others = found.filter(
    ([visit]) => !/^(?:mean|avg|sd|sum|total|id)$/i.test(visit),
  );
  return new Map(
    before + after === "" && numbered.length > 1 ? numbered : others,
  );
}

const isNumber = (visit: string): boolean => /^-?\d+(?:\.\d+)?$/.test(visit);

function readSeries(
  table: Table,
  option: string,
): { time: string; series: Series[] } {
  const [, time, items] = /^\s*([^:]*?)\s*(?::(.*))?$/s.exec(option) ?? [];
  if (!time || time.includes("*")) {
    throw new InputError(
      `--long must start with a name for the visits. ${SYNTAX}`,
    );
  }
  const series =
    items?.split(";").map((item) => statedSeries(item, table)) ??
    detectSeries(table.names);
  const [first] = series;
  return {
    time,
    series: series.map((each) => {
      // Lists of columns are paired by position.
      const visits = [...first.columns.keys()];
      const isList = !each.pattern.includes("*");
      if (isList && each.columns.size !== visits.length) {
        throw new InputError(
          `--long: "${each.pattern}" must list ${visits.length} columns, as many as "${first.pattern}".`,
        );
      }
      const names = [...each.columns.values()];
      const columns = isList
        ? new Map(visits.map((visit, k) => [visit, names[k]]))
        : each.columns;
      return {
        ...each,
        columns,
        name: each.name === time ? "value" : each.name,
      };
    }),
  };
}

/** Gives each subject a row for each visit, and a column `row` that can serve as an id. */
export function makeLong(table: Table, option: string): Table {
  const { time, series } = readSeries(table, option);
  const visits = [
    ...new Set(series.flatMap(({ columns }) => [...columns.keys()])),
  ];
  const numeric = visits.every(isNumber);
  if (numeric) visits.sort((a, b) => Number(a) - Number(b));
  const stacked = new Set(
    series.flatMap(({ columns }) => [...columns.values()]),
  );
  const kept = table.names.filter((name) => !stacked.has(name));
  const names = [...kept, time, ...series.map(({ name }) => name)];
  const repeated = names.find((name, k) => names.indexOf(name) < k);
  if (repeated !== undefined) {
    throw new InputError(
      `--long would make two columns called "${repeated}". Choose another name. ${SYNTAX}`,
    );
  }
  const rowCount = table.rowCount * visits.length;
  checkSize("The long table", rowCount, names.length + 1);

  const subjects = new Int32Array(rowCount).map((_, i) => i / visits.length);
  const codes = visits.map((visit, k) => (numeric ? Number(visit) : k + 1));
  const times = new Float64Array(rowCount).map(
    (_, i) => codes[i % codes.length],
  );
  const labels = new Map(
    numeric ? [] : visits.map((visit, k) => [k + 1, visit]),
  );
  const columns = new Map<string, Column>();
  for (const name of kept) {
    columns.set(name, selectCells(table.column(name), subjects));
  }
  columns.set(time, labelledColumn(times, labels));
  for (const { name, columns: sources } of series) {
    const parts = visits.map((visit) => sources.get(visit));
    columns.set(
      name,
      interleave(
        parts.map((part) => (part === undefined ? part : table.column(part))),
      ),
    );
  }
  const wideRows = subjects.map((subject) => subject + 1);
  const id = unusedName("row", new Set(names));
  columns.set(id, numberColumn(new Float64Array(wideRows)));

  const { origin, notes } = table.pack([]);
  const stacks = series.map(
    (each) => `${describeSeries(each)} into "${each.name}"`,
  );
  const message = `Stacked ${listed(stacks)}. "${time}" is the visit (${quotedList(visits, 12)}), and "${id}" is the row of the wide data.`;
  return Table.unpack({
    rowCount,
    columns,
    origin: origin.lines
      ? { ...origin, lines: pickIntegers(origin.lines, subjects) }
      : { lines: wideRows, lineName: "wide row" },
    notes: [...notes, { code: "long", message }],
  });
}

export function describeSeries({ columns }: Pick<Series, "columns">): string {
  const names = [...columns.values()];
  return names.length > 3
    ? `"${names[0]}" to "${names.at(-1)}"`
    : quotedList(names);
}

/** If wide data would explain why a formula's names are unknown, says how to read them. */
export function wideAdvice(
  names: readonly string[],
  unknown: readonly string[],
): string | undefined {
  const numbered = numberedSeries(names);
  const seriesNamed = (name: string): Series | undefined =>
    numbered.find((series) => series.name === name) ??
    [..."_.- "]
      .map((mark) => ({
        name,
        pattern: `${name}${mark}*`,
        columns: matching(names, name + mark, ""),
      }))
      .find(({ columns }) => columns.size > 1);
  let found = unknown.flatMap((name) => seriesNamed(name) ?? []);
  let items = found.map(({ pattern }) => pattern);
  let time = unknown.find((name) => !seriesNamed(name));
  const [response] = unknown;
  if (time === response) {
    // The columns are named after the visits, as in week1, and the response comes first.
    const isMisspelt = didYouMean(response, names) !== "";
    if (
      isMisspelt ||
      unknown.length < 2 ||
      found.length + numbered.length === 0
    ) {
      return undefined;
    }
    time = found[0]?.name ?? unknown[1];
    found = [found[0] ?? numbered[0]];
    items = [`${response} = ${found[0].pattern}`];
  }
  const option = `${time ?? "visit"}: ${items.join("; ")}`;
  return `The data have no column "${response}", and seem to be in wide format: ${describeSeries(found[0])} may be a column for each visit. For a row for each, give --long ${shellWord(option)}.`;
}
