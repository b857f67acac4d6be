import { sharedArena } from "./arena.js";
import { padded, type Program, uploadDesign, uploadProgram } from "./inputs.js";

export interface PatternRequest {
  /** A row's chance of success; its parameters are the random effects. */
  readonly program: Program;
  readonly covariates: readonly Float64Array[];
  readonly rows: number;
  /** One array for each effect. */
  readonly nodes: readonly Float64Array[];
  readonly weights: Float64Array;
  /**
   * The chance of moving from node to node between rows, a row for each origin.
   * The nodes then come in runs of its size.
   */
  readonly transition?: readonly Float64Array[];
}

/** Few enough nodes at a time that both halves' patterns stay in cache. */
const WIDTH = 64;

/** Of all binary responses of one cluster; the first row is the lowest bit. */
export function patternProbabilities(request: PatternRequest): Float64Array {
  const arena = sharedArena();
  const { program, covariates, rows, nodes, weights, transition } = request;
  const width = transition?.length ?? WIDTH;
  const count = width * Math.ceil(weights.length / width);

  return arena.acquire(undefined, () => {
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
