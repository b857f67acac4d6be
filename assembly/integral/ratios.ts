import { Density } from "../densities/density";
import { Sample } from "../densities/design";
import { BLOCK } from "../math/block";
import { Lanes } from "../math/elementary";
import { both, isPositive, mul, sub } from "../math/lanes";
import { Vector } from "../math/vector";

/** Node sums of the ratio rᵢ(b) = f(yᵢ | b) / f(yᵢ | G): the gradient function. */
@final
export class Ratios {
  private readonly ratios: Vector = Vector.zeros(BLOCK);

  constructor(
    private readonly density: Density,
    private readonly sample: Sample,
  ) {}

  /**
   * Adds Σᵢ wᵢ rᵢ(bₖ) to `sums`, for an even number of nodes. Optional outputs:
   * `matrix` gets every ratio, a row a unit; `slopes` gains, a row a parameter,
   * Σᵢ wᵢ rᵢ(bₖ) (∂ log f(yᵢ | bₖ) - sᵢ), given the `size` marginal scores sᵢ.
   */
  sum(
    theta: Vector,
    scales: Vector,
    nodes: Vector,
    count: i32,
    marginalLogs: Vector,
    sums: Vector,
    matrix: Vector,
    marginalScores: Vector,
    size: i32,
    slopes: Vector,
  ): void {
    const density = this.density;
    const sample = this.sample;
    density.setParameters(theta);
    for (let unit = 0; unit < sample.count; unit++) {
      const weight = sample.weights[unit];
      const scale = scales.given ? scales[sample.clusters[unit]] : 1;
      density.select(sample, unit);
      for (let start = 0; start < count; start += BLOCK) {
        const lanes = min(BLOCK, count - start);
        for (let i = 0; i < density.dimension; i++) {
          density.nodes[i].setScaled(
            scale,
            nodes.from(i * count + start),
            lanes,
          );
        }
        this.divide(marginalLogs[unit], lanes);
        sums.from(start).addScaled(weight, this.ratios, lanes);
        if (matrix.given) {
          matrix.from(unit * count + start).copy(this.ratios, lanes);
        }
        if (!slopes.given) continue;
        density.differentiate(lanes);
        for (let i = 0; i < size; i++) {
          const score = marginalScores[unit * size + i];
          this.addSlope(
            i,
            weight,
            score,
            slopes.from(i * count + start),
            lanes,
          );
        }
      }
    }
  }

  private divide(marginalLog: f64, lanes: i32): void {
    const ratios = this.ratios;
    this.density.evaluate(lanes, ratios);
    for (let k = 0; k < lanes; k += 2) {
      const ratio = Lanes.exp(sub(ratios.pair(k), both(marginalLog)));
      ratios.setPair(k, v128.and(ratio, isPositive(ratio)));
    }
  }

  /** The parameters of G have no conditional score: the nodes stay fixed. */
  private addSlope(
    index: i32,
    weight: f64,
    score: f64,
    out: Vector,
    lanes: i32,
  ): void {
    const conditional = index < this.density.parameterCount;
    for (let k = 0; k < lanes; k += 2) {
      const ratio = this.ratios.pair(k);
      const own = conditional ? this.density.scores[index].pair(k) : both(0);
      const slope = mul(mul(both(weight), ratio), sub(own, both(score)));
      out.addPair(k, v128.and(slope, isPositive(ratio)));
    }
  }
}
