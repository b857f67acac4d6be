import type { Factor } from "../data/factor.js";
import { flatMap } from "../flat-map.js";
import type { RandomTerm } from "../formula/random.js";
import { type Predictor, qualify } from "./predictor.js";

/** Correlated random effects on one grouping factor. */
export interface Block {
  readonly group: string;
  readonly factor: Factor;
  readonly names: string[];
  /**
   * The columns of Z in the user's units, and the linear predictor that each
   * belongs to.
   */
  readonly values: Float64Array[];
  readonly predictorOf: number[];
}

/**
 * Each random term is a block, except that the terms of different nonlinear
 * parameters are correlated unless written with `||`.
 */
export function collectBlocks(
  predictors: readonly Predictor[],
  termsOf: (predictor: Predictor) => readonly RandomTerm[],
): Block[] {
  const blocks: Block[] = [];
  const shared = new Map<string, Block>();
  predictors.forEach((predictor, index) => {
    for (const { group, factor, names, values } of termsOf(predictor)) {
      const open = predictor.independent ? undefined : shared.get(group);
      const joins = open !== undefined && !open.predictorOf.includes(index);
      const block = joins
        ? open
        : { group, factor, names: [], values: [], predictorOf: [] };
      if (!joins) blocks.push(block);
      if (!predictor.independent && !open) shared.set(group, block);
      block.names.push(...qualify(predictor, names));
      block.values.push(...values);
      block.predictorOf.push(...names.map(() => index));
    }
  });
  return blocks;
}

/** One random effect: a term that varies over a grouping factor. */
export interface Effect {
  readonly group: string;
  readonly term: string;
  readonly factor: Factor;
}

export function effectsOf(blocks: readonly Block[]): Effect[] {
  return flatMap(blocks, ({ group, names, factor }) =>
    names.map((term) => ({ group, term, factor })),
  );
}
