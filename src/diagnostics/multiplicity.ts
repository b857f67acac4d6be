import { ascendingOrder } from "../numeric/sorted.js";

/** Holm's adjusted p-values, which hold the chance of any false rejection. */
export function holm(pValues: readonly number[]): number[] {
  const order = ascendingOrder(pValues);
  const adjusted = [...pValues];
  let highest = 0;
  order.forEach((index, rank) => {
    highest = Math.max(highest, (order.length - rank) * pValues[index]);
    adjusted[index] = Math.min(highest, 1);
  });
  return adjusted;
}
