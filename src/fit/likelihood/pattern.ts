import type { SparsePattern } from "../../../bindings/sparse-kernel.js";
import { InputError } from "../../errors.js";
import { memoise } from "../../memoise.js";
import type { RandomPart } from "../../model/random-part.js";
import { lowerBound } from "../../numeric/sorted.js";

const MAX_FACTOR_ENTRIES = 20_000_000;

/** The symbolic Cholesky factorisation, done once for all fits of a model. */
export const patternOf = memoise(analyse);

function analyse(random: RandomPart): SparsePattern {
  const { size, byEffect } = numberEffects(random);
  const { starts, rows } = fillIn(size, byEffect);
  const rowCount = byEffect[0].length;
  const places = new Int32Array(
    (rowCount * byEffect.length * (byEffect.length + 1)) / 2,
  );
  for (let row = 0, pair = 0; row < rowCount; row++) {
    for (let i = 0; i < byEffect.length; i++) {
      for (let j = 0; j <= i; j++) {
        const column = Math.min(byEffect[i][row], byEffect[j][row]);
        const target = Math.max(byEffect[i][row], byEffect[j][row]);
        places[pair++] = lowerBound(
          rows,
          target,
          starts[column],
          starts[column + 1],
        );
      }
    }
  }
  const columns = new Int32Array(rowCount * byEffect.length);
  byEffect.forEach((indices, effect) =>
    columns.set(indices, effect * rowCount),
  );
  return { size, columns, starts, rows, places };
}

/**
 * The factor with the most effects is eliminated first. Its block of the
 * factor then stays block diagonal, and nested factors cause no fill at all.
 */
function numberEffects({ blocks, effects }: RandomPart): {
  size: number;
  byEffect: Int32Array[];
} {
  const groups = [...new Set(blocks.map(({ group }) => group))].map((group) => {
    const members = [...effects.keys()].filter(
      (i) => effects[i].group === group,
    );
    const { levels, codes } = effects[members[0]].factor;
    return { members, codes, size: members.length * levels.length };
  });
  const byEffect: Int32Array[] = [];
  let first = 0;
  for (const { members, codes, size } of groups.sort(
    (a, b) => b.size - a.size,
  )) {
    members.forEach((effect, k) => {
      byEffect[effect] = codes.map((code) => first + code * members.length + k);
    });
    first += size;
  }
  return { size: first, byEffect };
}

/** A row of Z joins all its effects to its first; a column passes its pattern on. */
function fillIn(
  size: number,
  byEffect: readonly Int32Array[],
): { starts: Int32Array; rows: Int32Array } {
  const patterns = Array.from(
    { length: size },
    (_, column) => new Set([column]),
  );
  for (let row = 0; row < byEffect[0].length; row++) {
    let first = size;
    for (const indices of byEffect) first = Math.min(first, indices[row]);
    for (const indices of byEffect) patterns[first].add(indices[row]);
  }
  const starts = new Int32Array(size + 1);
  const sorted = patterns.map((pattern, column) => {
    const rows = Int32Array.from(pattern).sort();
    pattern.clear();
    for (let i = 2; i < rows.length; i++) patterns[rows[1]].add(rows[i]);
    starts[column + 1] = starts[column] + rows.length;
    if (starts[column + 1] <= MAX_FACTOR_ENTRIES) return rows;
    throw new InputError(
      `The crossed factors have too many levels: their Cholesky factor would pass the limit of ${MAX_FACTOR_ENTRIES} entries.`,
    );
  });
  const rows = new Int32Array(starts[size]);
  sorted.forEach((column, index) => rows.set(column, starts[index]));
  return { starts, rows };
}
