import { roundUpToPair } from "../math/block";
import { Indices, Vector } from "../math/vector";
import { Program, PROGRAM_LANES } from "../nonlinear/program";

/** Each row's mean, given the random effects of its levels. Matrices are stored by columns. */
@final
export class ConditionalMeans {
  constructor(
    private readonly program: Program,
    private readonly rows: i32,
    /** The fixed part of each linear predictor, and then the program's covariates. */
    private readonly inputs: Vector,
    private readonly effectCount: i32,
    private readonly z: Vector,
    private readonly effectPredictors: Indices,
    /** For each effect and row, the place of its level's value among all effects. */
    private readonly places: Indices,
  ) {}

  /** Writes the means, and returns the smallest. */
  at(effects: Vector, out: Vector): f64 {
    const program = this.program;
    let smallest: f64 = Infinity;
    for (let first = 0; first < this.rows; first += PROGRAM_LANES) {
      const count = min(PROGRAM_LANES, this.rows - first);
      for (let i = 0; i < program.parameters + program.covariates; i++) {
        program.slot(i).copy(this.inputs.from(i * this.rows + first), count);
      }
      for (let effect = 0; effect < this.effectCount; effect++) {
        const predictor = program.slot(this.effectPredictors[effect]);
        for (let k = 0, at = effect * this.rows + first; k < count; k++, at++) {
          predictor[k] += this.z[at] * effects[this.places[at]];
        }
      }
      const means = program.run(roundUpToPair(count), 1, false);
      for (let k = 0; k < count; k++) {
        out[first + k] = means[k];
        if (means[k] < smallest) smallest = means[k];
      }
    }
    return smallest;
  }
}
