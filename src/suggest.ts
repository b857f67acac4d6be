import { distance } from "fastest-levenshtein";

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
