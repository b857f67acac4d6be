import { sharedArena } from "./arena.js";
import { padded, type Program, uploadDesign, uploadProgram } from "./inputs.js";

export interface PatternRequest {
  /**
   * Computes a row's probability of success. Its parameters are the random
   * effects.
   */
  readonly program: Program;
  readonly covariates: readonly Float64Array[];
  readonly rows: number;
  /** One array for each effect. */
  readonly nodes: readonly Float64Array[];
  readonly weights: Float64Array;
  /**
   * The probabilities of moving from one node to another between rows, with one
   * array per node of origin. The nodes are then taken in consecutive sets of
   * that size.
   */
  readonly transition?: readonly Float64Array[];
}

/**
 * Nodes are taken this many at a time, so that the probabilities for both
 * halves of the rows stay in cache.
 */
const WIDTH = 64;

/**
 * The probability of every binary response pattern of one cluster. A pattern's
 * index has the outcome of the first row as its lowest bit.
 */
export function patternProbabilities(request: PatternRequest): Float64Array {
  const arena = sharedArena();
  const { program, covariates, rows, nodes, weights, transition } = request;
  const width = transition?.length ?? WIDTH;
  const count = width * Math.ceil(weights.length / width);

  return arena.acquire(() => {
    const probabilitiesPtr = arena.zeros(2 ** rows);
    arena.wasm.patternProbabilities(
      uploadProgram(arena, program),
      uploadDesign(arena, {
        starts: Int32Array.of(0, rows),
        offsets: nodes.map(() => new Float64Array(rows)),
        fixed: { columns: [], predictorOf: [] },
        effects: {
          columns: nodes.map(() => new Float64Array(rows).fill(1)),
          predictorOf: [...nodes.keys()],
        },
        extras: covariates,
      }),
      arena.columns(nodes.map((values) => padded(values, count, values[0]))),
      arena.doubles(padded(weights, count, 0)),
      count,
      width,
      transition ? arena.columns(transition) : 0,
      probabilitiesPtr,
    );
    return arena.read(probabilitiesPtr, 2 ** rows);
  });
}
