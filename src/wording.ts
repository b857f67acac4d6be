// Counts, lists and suggestions, worded the same way in every message and
// locale.
import { distance } from "fastest-levenshtein";

/** A whole number with its thousands marked, whatever the locale. */
export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A count with its noun: "1 node", "1,908 rows". */
export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Joins items as in a sentence: "a", "a and b", "a, b and c". */
export function listed(items: readonly string[]): string {
  const leading = items.slice(0, -1).join(", ");
  return [leading, ...items.slice(-1)].filter(Boolean).join(" and ");
}

/**
 * Lists names in quotes. After the first `most`, an ellipsis stands for the
 * rest.
 */
export function quotedList(names: readonly string[], most = Infinity): string {
  const shown = names.slice(0, most).map((name) => `"${name}"`);
  return [...shown, ...(names.length > most ? ["..."] : [])].join(", ");
}

/** A sentence naming the nearest choice, or "" where none is near. */
export function didYouMean(name: string, choices: readonly string[]): string {
  const typed = name.toLowerCase();
  let nearest: string | undefined;
  let least = Math.min(typed.length - 1, Math.max(2, typed.length / 3));
  for (const choice of choices) {
    const edits = distance(typed, choice.toLowerCase());
    if (nearest === undefined ? edits <= least : edits < least) {
      nearest = choice;
      least = edits;
    }
  }
  return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
}

/** A word as it is typed in a POSIX shell. */
export function shellWord(word: string): string {
  if (/^[\w.,:=+/-]+$/.test(word)) return word;
  if (!/["$`\\!]/.test(word)) return `"${word}"`;
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

/** The option for a flag without its dashes: `order-by` gives `orderBy`. */
export function optionOf(flag: string): string {
  return flag.replace(/-./g, ([, letter]) => letter.toUpperCase());
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function uncapitalised(text: string): string {
  return text.charAt(0).toLowerCase() + text.slice(1);
}
