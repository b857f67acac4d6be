/**
 * `items.flatMap(expand)`, for code that every fit runs. V8's own method costs
 * twenty times as much, and took a tenth of a small fit.
 */
export function flatMap<Item, Result>(
  items: readonly Item[],
  expand: (item: Item, index: number) => readonly Result[],
): Result[] {
  const results: Result[] = [];
  for (let i = 0; i < items.length; i++) {
    for (const result of expand(items[i], i)) results.push(result);
  }
  return results;
}
