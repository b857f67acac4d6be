// Operations on the levels of a factor.
import { type Factor, mapCodes, rank } from "../data/factor.js";

export const MAX_LEVELS = 1_000;

/**
 * Labels are matched in one of two ways. As values, the dose 0.5 is the dose
 * "0.50". As ids, 7 is not "007".
 */
export type Meaning = "values" | "ids";

/**
 * Each label's place among `levels`, or -1. A value without an exact match
 * finds the level that is the same number, if there is just one.
 */
export function findLevels(
  labels: readonly string[],
  levels: readonly string[],
  meaning: Meaning = "values",
): number[] {
  const key = meaning === "values" ? withoutPadding : String;
  const exact = new Map(levels.map((level, place) => [level, place]));
  const near = new Map<string, number>();
  levels.forEach((level, place) => {
    near.set(key(level), near.has(key(level)) ? -1 : place);
  });
  return labels.map((label) => exact.get(label) ?? near.get(key(label)) ?? -1);
}

/** A factor coded against other levels. A label not among them gets -1. */
export function recode(
  factor: Factor,
  levels: readonly string[],
  meaning: Meaning,
): Factor {
  if (factor.levels === levels) return factor;
  const places = findLevels(factor.levels, levels, meaning);
  return { levels, codes: mapCodes(factor.codes, places) };
}

/** Gives each code a label. As in R, codes with the same label are merged. */
export function relabel(codes: Int32Array, labels: readonly string[]): Factor {
  return recode({ levels: labels, codes }, [...new Set(labels)], "ids");
}

export function withoutEmptyLevels(factor: Factor): Factor {
  const used = new Uint8Array(factor.levels.length);
  for (const code of factor.codes) if (code >= 0) used[code] = 1;
  if (!used.includes(0)) return factor;
  const levels = factor.levels.filter((_, code) => used[code]);
  return recode(factor, levels, "ids");
}

/** The pairs of levels that occur, sorted by `a` and then by `b`. */
export function crossFactors(
  a: Factor,
  b: Factor,
  join: (a: string, b: string) => string,
): Factor {
  const width = b.levels.length;
  const pairs = new Float64Array(a.codes.length);
  for (let i = 0, n = pairs.length; i < n; i++) {
    const missing = a.codes[i] < 0 || b.codes[i] < 0;
    pairs[i] = missing ? NaN : a.codes[i] * width + b.codes[i];
  }
  const { distinct, codes } = rank(pairs);
  const levels = distinct.map((pair) =>
    join(a.levels[Math.floor(pair / width)], b.levels[pair % width]),
  );
  return { levels, codes };
}

export function withoutPadding(level: string): string {
  const padded = level.length < 16 && /^\d+(?:\.\d+)?$/.test(level);
  return padded ? String(Number(level)) : level;
}

/** Levels as they go into column names: R reads "0.50" as 0.5. */
export function levelNames(levels: readonly string[]): readonly string[] {
  const names = levels.map((level) =>
    level.includes(".") ? withoutPadding(level) : level,
  );
  return new Set(names).size === names.length ? names : levels;
}
