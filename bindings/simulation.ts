// Simulates the responses of all rows.
import { FitError } from "../src/errors.js";
import type { Arena } from "./arena.js";
import { familyNumber, ZERO_MODELS } from "./codes.js";
import type { Ptr } from "./exports.js";
import {
  type KernelFamily,
  type PredictorColumns,
  type Program,
  uploadProgram,
} from "./inputs.js";
import { resumeStream, simulationArena } from "./random.js";

/** Every parameter of the rows' distributions but the one that the linear predictor gives. */
export interface RowDistributions {
  readonly trials: Float64Array;
  /** These two have a value for each row, where the family has such a parameter. */
  readonly precisions?: Float64Array;
  readonly zeroChances?: Float64Array;
  readonly df?: number;
  readonly scores?: readonly number[];
  readonly thresholds?: readonly number[];
  /** The SD of normal errors is multiplied by |mean| to this power. */
  readonly power?: number;
  /** For correlated normal errors: their order, and each one's correlation with the last. */
  readonly serial?: {
    readonly order: Int32Array;
    readonly previous: Int32Array;
    readonly correlations: Float64Array;
  };
}

/** How the rows' means depend on the random effects. */
export interface MeanStructure {
  readonly program: Program;
  readonly covariates: readonly Float64Array[];
  /** The value of each linear predictor where the effects are 0. */
  readonly predictors: readonly Float64Array[];
  readonly effects: PredictorColumns;
  /** For each effect: each row's level, and the number of levels. */
  readonly factors: readonly { codes: Int32Array; levelCount: number }[];
}

interface Pointers {
  meansPtr: Ptr;
  samplerPtr: Ptr;
  effectsPtr: Ptr;
  musPtr: Ptr;
  responsesPtr: Ptr;
}

/** Keeps a model in Wasm memory, so that each draw moves only the effects and the responses. */
export class SimulationKernel {
  private readonly arena = simulationArena();
  private readonly upload = this.arena.resident(() => this.allocate());
  private readonly rows: number;
  /** Where each effect's levels start among the values of all, and then their number. */
  private readonly starts = [0];

  constructor(
    private readonly family: KernelFamily,
    private readonly distributions: RowDistributions,
    private readonly structure: MeanStructure,
  ) {
    this.rows = structure.predictors[0].length;
    structure.factors.forEach(({ levelCount }, effect) =>
      this.starts.push(this.starts[effect] + levelCount),
    );
  }

  /** Sets the means from each effect's value in each level, and returns the smallest. */
  setEffects(effects: readonly Float64Array[]): number {
    const { arena, starts } = this;
    const { meansPtr, effectsPtr, musPtr } = this.upload();
    const all = arena.view(effectsPtr, starts[effects.length]);
    effects.forEach((values, effect) => all.set(values, starts[effect]));
    return arena.wasm.conditionalMeansAt(meansPtr, effectsPtr, musPtr);
  }

  /** Draws a response around the means just set, from the stream with this state. */
  draw(state: Int32Array): Float64Array {
    const { samplerPtr, musPtr, responsesPtr } = this.upload();
    const arena = resumeStream(state);
    const failed = arena.wasm.drawResponses(samplerPtr, musPtr, responsesPtr);
    if (failed < 0) return arena.read(responsesPtr, this.rows);
    const mean = arena.view(musPtr, this.rows)[failed];
    throw new FitError(
      `Cannot simulate a row with a mean of ${mean}: its distribution has an impossible parameter.`,
    );
  }

  private allocate(): Pointers {
    const { arena, rows, starts } = this;
    return {
      meansPtr: this.uploadMeans(),
      samplerPtr: uploadSampler(arena, this.family, this.distributions),
      effectsPtr: arena.zeros(starts[starts.length - 1]),
      musPtr: arena.zeros(rows),
      responsesPtr: arena.zeros(rows),
    };
  }

  private uploadMeans(): Ptr {
    const { arena, rows, starts } = this;
    const { program, covariates, predictors, effects, factors } =
      this.structure;
    const places = new Int32Array(factors.length * rows);
    factors.forEach(({ codes }, effect) => {
      for (let row = 0; row < rows; row++) {
        places[effect * rows + row] = starts[effect] + codes[row];
      }
    });
    return arena.wasm.createConditionalMeans(
      uploadProgram(arena, program),
      rows,
      arena.columns([...predictors, ...covariates]),
      factors.length,
      arena.columns(effects.columns),
      arena.integers(effects.predictorOf),
      arena.integers(places),
    );
  }
}

function uploadSampler(
  arena: Arena,
  { code, zeros }: KernelFamily,
  distributions: RowDistributions,
): Ptr {
  const { trials, precisions, zeroChances, serial } = distributions;
  const {
    power = 0,
    df = Infinity,
    scores = [],
    thresholds = [],
  } = distributions;
  const samplerPtr = arena.wasm.createResponseSampler(
    familyNumber(code),
    ZERO_MODELS.indexOf(zeros),
    trials.length,
    arena.doubles(trials),
    precisions ? arena.doubles(precisions) : 0,
    zeroChances ? arena.doubles(zeroChances) : 0,
    power,
    df,
    arena.doubles(scores),
    arena.doubles(thresholds),
    thresholds.length,
  );
  if (serial) {
    arena.wasm.correlateErrors(
      samplerPtr,
      arena.integers(serial.order),
      arena.integers(serial.previous),
      arena.doubles(serial.correlations),
    );
  }
  return samplerPtr;
}
