// The symbolic Cholesky factorisation, done once for all fits of a model.
import type { SparsePattern } from "../../../bindings/sparse-pattern.js";
import { InputError } from "../../errors.js";
import { memoise } from "../../memoise.js";
import {
  cellsOf,
  type Group,
  groupsBySize,
  isNested,
  sortByCode,
} from "../../model/cells.js";
import type { RandomPart } from "../../model/random-part.js";
import { pairIndex } from "../../numeric/matrix.js";
import { lowerBound } from "../../numeric/sorted.js";
import { pickIntegers, sum } from "../../numeric/vector.js";
import { quotedList, withCommas } from "../../wording.js";
import { DENSE_SHARE, EliminationGraph } from "./minimum-degree.js";

const MAX_FACTOR_ENTRIES = 20_000_000;
/** Fewer levels are not worth reordering, and the graph of more takes over 100 MB. */
const FEWEST_REORDERED = 100;
const MOST_REORDERED = 30_000;

/** The pattern with one row of Z for each cell. */
export const cellPatternOf = memoise((random: RandomPart): SparsePattern => {
  const groups = groupsBySize(random);
  const cells = cellsOf(random);
  const firstRows = pickIntegers(cells.rows, cells.starts.subarray(0, -1));
  const { size, columns } = numberEffects(groups, firstRows, random.dimension);
  const [{ members, factor }] = groups;
  const count = firstRows.length;
  const fill = fillIn(
    size,
    columns,
    columns.subarray(members[0] * count, (members[0] + 1) * count),
    members.length * factor.levels.length,
  );
  if (!fill) {
    throw new InputError(
      `The crossed factors ${quotedList(groups.map(({ name }) => name))} have too many levels: their Cholesky factor would pass the limit of ${withCommas(MAX_FACTOR_ENTRIES)} entries. Leave out a factor or a random slope, or fit a part of the data.`,
    );
  }
  const pattern = { size, width: random.dimension, columns, ...fill };
  return { places: locatePairs(pattern), ...pattern };
});

/** The pattern with a row of Z for each row of the data. */
export const patternOf = memoise((random: RandomPart): SparsePattern => {
  const pattern = cellPatternOf(random);
  const { codes } = cellsOf(random);
  const { width } = pattern;
  const cellCount = pattern.columns.length / width;
  const pairs = pairIndex(width, 0);
  const columns = new Int32Array(codes.length * width);
  const places = new Int32Array(codes.length * pairs);
  for (let row = 0, n = codes.length; row < n; row++) {
    for (let i = 0; i < width; i++) {
      columns[i * n + row] = pattern.columns[i * cellCount + codes[row]];
    }
    for (let k = 0; k < pairs; k++) {
      places[row * pairs + k] = pattern.places[codes[row] * pairs + k];
    }
  }
  return { ...pattern, columns, places };
});

/**
 * The factor with the most effects is eliminated first, so that its block of the
 * Cholesky factor is block diagonal. A level's effects stay together.
 */
function numberEffects(
  groups: readonly Group[],
  firstRows: Int32Array,
  width: number,
): Pick<SparsePattern, "size" | "columns"> {
  const counts = groups.map(({ factor }) => factor.levels.length);
  const widths = new Int32Array(sum(counts));
  // Here the levels of all factors are numbered in one sequence.
  const levels = groups.map(({ factor, members }, g) => {
    const before = sum(counts.slice(0, g));
    widths.fill(members.length, before);
    const codes = pickIntegers(factor.codes, firstRows);
    for (let cell = 0, n = codes.length; cell < n; cell++) {
      codes[cell] += before;
    }
    return codes;
  });
  const order = eliminationOrder(groups, levels, widths.length);
  const firstColumns = new Int32Array(widths.length);
  let size = 0;
  for (let i = 0, n = widths.length; i < n; i++) {
    const level =
      order && i >= counts[0] ? counts[0] + order[i - counts[0]] : i;
    firstColumns[level] = size;
    size += widths[level];
  }
  const count = firstRows.length;
  const columns = new Int32Array(width * count);
  groups.forEach(({ members }, g) =>
    members.forEach((place, k) => {
      for (let cell = 0; cell < count; cell++) {
        columns[place * count + cell] = firstColumns[levels[g][cell]] + k;
      }
    }),
  );
  return { size, columns };
}

/** An order for the levels after the first factor's. Nested factors need none, as they cause no fill. */
function eliminationOrder(
  groups: readonly Group[],
  [first, ...others]: readonly Int32Array[],
  levelCount: number,
): Int32Array | undefined {
  const before = groups[0].factor.levels.length;
  const size = levelCount - before;
  if (size < FEWEST_REORDERED || size > MOST_REORDERED) return undefined;
  const nested =
    first.length === before &&
    groups
      .slice(2)
      .every(({ factor }, g) => isNested(groups[g + 1].factor, factor));
  if (nested) return undefined;

  const graph = new EliminationGraph(size);
  for (let cell = 0, n = first.length; cell < n; cell++) {
    for (const levels of others) graph.select(levels[cell] - before);
    if (cell + 1 === first.length || first[cell + 1] !== first[cell]) {
      graph.join();
    }
  }
  return graph.minimumDegreeOrder(MAX_FACTOR_ENTRIES);
}

/**
 * The pattern of the factor, unless it is too large. Its row i is the union of
 * the paths in the elimination tree up to i, from the first column of each cell
 * that has the effect i (Liu 1986). The dense corner starts after `leading`.
 */
function fillIn(
  size: number,
  columns: Int32Array,
  firstColumns: Int32Array,
  leading: number,
): Pick<SparsePattern, "starts" | "rows"> | undefined {
  const entries = sortByCode(columns, size);
  const cellCount = firstColumns.length;
  const parents = new Int32Array(size);
  const visited = new Int32Array(size);
  const next = new Int32Array(size);
  // Advances `next` in each column before `end` that has an entry in row i.
  const walk = (i: number, end: number, rows?: Int32Array): number => {
    let found = 0;
    for (let at = entries.starts[i]; at < entries.starts[i + 1]; at++) {
      let j = firstColumns[entries.rows[at] % cellCount];
      for (; j < end && visited[j] !== i; j = parents[j] ||= i) {
        visited[j] = i;
        if (rows) rows[next[j]] = i;
        next[j]++;
        found++;
      }
    }
    return found;
  };
  for (let i = 0, total = size; i < size; i++) {
    total += walk(i, i);
    if (total > MAX_FACTOR_ENTRIES) return undefined;
  }

  let corner = leading;
  while (corner < size && next[corner] < DENSE_SHARE * (size - corner)) {
    corner++;
  }
  const sparse = corner + sum(next.subarray(0, corner));
  if (sparse + pairIndex(size - corner, 0) > MAX_FACTOR_ENTRIES) {
    return undefined;
  }
  const starts = new Int32Array(size + 1);
  for (let j = 0; j < size; j++) {
    starts[j + 1] = starts[j] + (j < corner ? 1 + next[j] : size - j);
  }
  const rows = new Int32Array(starts[size]);
  visited.fill(0);
  for (let i = 0; i < size; i++) {
    rows[starts[i]] = i;
    next[i] = starts[i] + 1;
    walk(i, Math.min(i, corner), rows);
  }
  for (let j = corner; j < size; j++) {
    for (let i = j; i < size; i++) rows[starts[j] + i - j] = i;
  }
  return { starts, rows };
}

function locatePairs({
  width,
  columns,
  starts,
  rows,
}: Omit<SparsePattern, "places">): Int32Array {
  const count = columns.length / width;
  const places = new Int32Array(count * pairIndex(width, 0));
  for (let cell = 0, pair = 0; cell < count; cell++) {
    for (let i = cell, n = columns.length; i < n; i += count) {
      for (let j = cell; j < i; j += count) {
        const column = Math.min(columns[i], columns[j]);
        const row = Math.max(columns[i], columns[j]);
        places[pair++] = lowerBound(
          rows,
          row,
          starts[column] + 1,
          starts[column + 1] - 1,
        );
      }
      places[pair++] = starts[columns[i]];
    }
  }
  return places;
}
