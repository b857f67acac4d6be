import { isAlways } from "../numeric/vector.js";

/**
 * A run is a consecutive stretch of `rows`, such as one cluster's. Identical
 * runs form a class, and `rows` and `starts` hold one run from each class.
 */
export interface Distinct {
  readonly classOf: Int32Array;
  readonly rows: Int32Array;
  readonly starts: Int32Array;
}

/**
 * Finds the runs `rows[starts[i]..starts[i + 1]]` that agree in every column
 * and in their label, by hashing and then comparing.
 */
export function distinctRuns(
  columns: readonly Float64Array[],
  rows: Int32Array,
  starts: Int32Array,
  labels: Int32Array = new Int32Array(starts.length - 1),
): Distinct {
  const varying = columns.filter((column) => !isAlways(column, column[0]));
  const hashes = hashRuns(varying, rows, starts, labels);
  const length = (run: number): number => starts[run + 1] - starts[run];
  const same = (a: number, b: number): boolean => {
    if (
      hashes[a] !== hashes[b] ||
      labels[a] !== labels[b] ||
      length(a) !== length(b)
    ) {
      return false;
    }
    for (const column of varying) {
      for (let i = starts[a], j = starts[b]; i < starts[a + 1]; i++, j++) {
        if (column[rows[i]] !== column[rows[j]]) return false;
      }
    }
    return true;
  };

  // The hash table uses open addressing, and is at most half full.
  const bits = 33 - Math.clz32(hashes.length);
  const table = new Int32Array(2 ** bits).fill(-1);
  const classOf = new Int32Array(hashes.length);
  const kept: number[] = [];
  for (let run = 0, n = hashes.length; run < n; run++) {
    let slot = hashes[run] >>> (32 - bits);
    while (table[slot] >= 0 && !same(kept[table[slot]], run)) {
      slot = (slot + 1) % table.length;
    }
    if (table[slot] < 0) table[slot] = kept.push(run) - 1;
    classOf[run] = table[slot];
  }
  if (kept.length === hashes.length) return { classOf, rows, starts };
  return { classOf, ...selectRuns(kept, rows, starts) };
}

function selectRuns(
  runs: readonly number[],
  rows: Int32Array,
  starts: Int32Array,
): Omit<Distinct, "classOf"> {
  const keptStarts = new Int32Array(runs.length + 1);
  runs.forEach((run, i) => {
    keptStarts[i + 1] = keptStarts[i] + starts[run + 1] - starts[run];
  });
  const keptRows = new Int32Array(keptStarts[runs.length]);
  let kept = 0;
  for (const run of runs) {
    for (let i = starts[run]; i < starts[run + 1]; i++) {
      keptRows[kept++] = rows[i];
    }
  }
  return { rows: keptRows, starts: keptStarts };
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** For runs this long, it pays to ask after each column whether all already differ. */
const LONG_RUN = 30;

function hashRuns(
  columns: readonly Float64Array[],
  rows: Int32Array,
  starts: Int32Array,
  labels: Int32Array,
): Int32Array {
  const hashes = labels.map((label) => mix(1, label));
  for (const { buffer, byteOffset, length } of columns) {
    const words = new Int32Array(buffer, byteOffset, 2 * length);
    for (let run = 0, n = hashes.length; run < n; run++) {
      let hash = hashes[run];
      for (let i = starts[run]; i < starts[run + 1]; i++) {
        hash = mix(hash + words[2 * rows[i]], words[2 * rows[i] + 1]);
      }
      hashes[run] = hash;
    }
    const areLong = rows.length > LONG_RUN * hashes.length;
    if (areLong && new Set(hashes).size === hashes.length) break;
  }
  return hashes;
}
