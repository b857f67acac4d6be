import { type Sample, uploadSample } from "../inputs.js";
import { testArena } from "./exports.js";

/** The rows of distinct clusters. */
export interface ConditionalDesign {
  /** The first row of each cluster, and then the number of rows. */
  readonly starts: Int32Array;
  readonly offsets: Float64Array;
  readonly columns: readonly Float64Array[];
  /** For logistic rows: their trials, and the most in a cluster. Others are Poisson. */
  readonly binomial?: { readonly trials: Float64Array; readonly most: number };
}

export interface ConditionalValue {
  readonly value: number;
  /** A row for each unit, which is 0 if its total allows only one pattern of responses. */
  readonly scores: Float64Array;
  /** The lower triangle, by rows. */
  readonly information: Float64Array;
}

/**
 * The log-likelihood of a sample given each cluster's total, as a function of the
 * coefficients. It is valid until the tests' scratch memory is next used.
 */
export function conditionalKernel(
  { starts, offsets, columns, binomial }: ConditionalDesign,
  sample: Sample,
): (gamma: readonly number[]) => ConditionalValue {
  const arena = testArena();
  const size = columns.length;
  const lengths = [size, size * sample.weights.length, (size * (size + 1)) / 2];
  const [likelihoodPtr, gammaPtr, scoresPtr, informationPtr] = arena.acquire(
    () => [
      arena.wasm.createConditionalLikelihood(
        uploadSample(arena, sample),
        arena.integers(starts),
        offsets.length,
        arena.doubles(offsets),
        arena.columns(columns),
        size,
        binomial ? arena.doubles(binomial.trials) : 0,
        binomial?.most ?? 0,
      ),
      ...lengths.map((length) => arena.zeros(length)),
    ],
  );
  return (gamma) => {
    arena.write(gammaPtr, gamma);
    return {
      value: arena.wasm.evaluateConditional(
        likelihoodPtr,
        gammaPtr,
        scoresPtr,
        informationPtr,
      ),
      scores: arena.read(scoresPtr, lengths[1]),
      information: arena.read(informationPtr, lengths[2]),
    };
  };
}
