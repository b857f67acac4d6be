// A cell is a set of rows that share the level of every grouping factor.
import type { Factor } from "../data/factor.js";
import { memoise } from "../memoise.js";
import type { RandomPart } from "./random-part.js";

/** Rows sorted into runs, such as clusters. */
export interface Runs {
  readonly rows: Int32Array;
  /** Where each run starts in `rows`, and then their number. */
  readonly starts: Int32Array;
}

export interface Cells extends Runs {
  /** Each row's cell. */
  readonly codes: Int32Array;
}

/** A grouping factor, with the places in a row of the effects that vary over it. */
export interface Group {
  readonly name: string;
  readonly factor: Factor;
  readonly members: readonly number[];
}

/** Sorts the rows by `count` codes. Within each, they keep their `order`. */
export function sortByCode(
  codes: Int32Array,
  count: number,
  order?: Int32Array,
): Runs {
  const starts = new Int32Array(count + 1);
  for (let row = 0, n = codes.length; row < n; row++) starts[codes[row] + 1]++;
  for (let code = 0; code < count; code++) starts[code + 1] += starts[code];
  const next = starts.slice();
  const rows = new Int32Array(codes.length);
  for (let i = 0, n = codes.length; i < n; i++) {
    const row = order ? order[i] : i;
    rows[next[codes[row]]++] = row;
  }
  return { rows, starts };
}

/** The grouping factors, in the order of the formula. */
export function groupingFactors({ effects }: RandomPart): Group[] {
  return [...new Set(effects.map(({ group }) => group))].map((name) => {
    const members = [...effects.keys()].filter(
      (i) => effects[i].group === name,
    );
    return { name, members, factor: effects[members[0]].factor };
  });
}

/** The grouping factors, from that with the most random effects down. */
export function groupsBySize(random: RandomPart): Group[] {
  const size = ({ members, factor }: Group): number =>
    members.length * factor.levels.length;
  return groupingFactors(random).sort((a, b) => size(b) - size(a));
}

/** Whether each level of `inner` occurs with just one level of `outer`. */
export function isNested(inner: Factor, outer: Factor): boolean {
  return nestingOf(inner)(outer);
}

const nestingOf = memoise((inner: Factor) =>
  memoise((outer: Factor) => hasOneOuterLevel(inner, outer)),
);

function hasOneOuterLevel(inner: Factor, outer: Factor): boolean {
  const within = new Int32Array(inner.levels.length).fill(-1);
  const { codes } = inner;
  for (let row = 0, n = codes.length; row < n; row++) {
    const known = within[codes[row]];
    if (known < 0) within[codes[row]] = outer.codes[row];
    else if (known !== outer.codes[row]) return false;
  }
  return true;
}

/** The cells. Those of each level of the largest factor are adjacent. */
export const cellsOf = memoise((random: RandomPart): Cells => {
  const [first, ...others] = groupsBySize(random).map(({ factor }) => factor);
  const crossed = others.filter((other) => !isNested(first, other));
  const grouped = crossed.length === 0 && groupedCells(first);
  if (grouped) return grouped;
  const order = crossed.reduceRight<Int32Array | undefined>(
    (sorted, { codes, levels }) =>
      sortByCode(codes, levels.length, sorted).rows,
    undefined,
  );
  const runs = sortByCode(first.codes, first.levels.length, order);
  return order
    ? splitRuns(runs.rows, [first, ...crossed])
    : { codes: first.codes, ...runs };
});

/** If each level's rows are together already, they keep their order, and no column need be sorted. */
function groupedCells({ codes: levelOf, levels }: Factor): Cells | undefined {
  const starts = new Int32Array(levels.length + 1).fill(levelOf.length);
  const rows = new Int32Array(levelOf.length);
  const codes = new Int32Array(levelOf.length);
  for (let row = 0, cell = -1, n = levelOf.length; row < n; row++) {
    if (row === 0 || levelOf[row] !== levelOf[row - 1]) {
      if (++cell === levels.length) return undefined;
      starts[cell] = row;
    }
    rows[row] = row;
    codes[row] = cell;
  }
  return { rows, codes, starts };
}

/** Starts a new cell wherever some factor changes its level. */
function splitRuns(rows: Int32Array, factors: readonly Factor[]): Cells {
  const changes = new Uint8Array(rows.length);
  for (const { codes } of factors) {
    for (let i = 1, n = rows.length; i < n; i++) {
      if (codes[rows[i]] !== codes[rows[i - 1]]) changes[i] = 1;
    }
  }
  const starts = new Int32Array(rows.length + 1);
  const codes = new Int32Array(rows.length);
  let cell = 0;
  for (let i = 0, n = rows.length; i < n; i++) {
    if (changes[i]) starts[++cell] = i;
    codes[rows[i]] = cell;
  }
  starts[++cell] = rows.length;
  return { rows, codes, starts: starts.subarray(0, cell + 1) };
}
