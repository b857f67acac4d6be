import { ascendingOrder } from "../../numeric/sorted.js";

/** Holm's adjusted p-values, which control the family-wise error rate. */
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

/** The Monte Carlo p-value, (1 + draws at least as extreme) / (1 + draws). */
export function monteCarloP<Draw>(
  draws: readonly Draw[],
  asExtreme: (draw: Draw) => boolean,
): number {
  return (1 + draws.filter(asExtreme).length) / (1 + draws.length);
}
