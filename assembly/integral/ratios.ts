import { Density } from "../densities/density";
import { Sample } from "../densities/design";
import { BLOCK } from "../math/block";
import { Lanes } from "../math/elementary";
import { both, isPositive, mul, sub } from "../math/lanes";
import { Vector } from "../math/vector";
import { evaluateQuadratic } from "./quadratic";
import { RatioColumns } from "./ratio-columns";

/**
 * Sums the ratio rᵢ(b) = f(yᵢ | b) / f(yᵢ | G) over clusters at each node b,
 * which gives the gradient function.
 */
@final
export class Ratios {
  private readonly ratios: Vector = Vector.zeros(BLOCK);
  private readonly origin: Vector;

  constructor(
    private readonly density: Density,
    private readonly sample: Sample,
    /** Whether log f(y | b) is quadratic in b, so that the nodes need not visit the rows. */
    private readonly quadratic: bool,
  ) {
    this.origin = Vector.zeros(density.dimension);
  }

  /**
   * Adds Σᵢ wᵢ rᵢ(bₖ) to `sums`, for an even number of nodes.
   *
   * Two outputs are optional. `columns` receives each response vector's
   * ratios. `slopes` has one row per parameter, to which Σᵢ wᵢ rᵢ(bₖ)
   * (∂ log f(yᵢ | bₖ) - sᵢ) is added; the marginal score sᵢ has `size`
   * elements.
   */
  sum(
    theta: Vector,
    scales: Vector,
    nodes: Vector,
    count: i32,
    marginalLogs: Vector,
    sums: Vector,
    columns: RatioColumns | null,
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
      if (this.quadratic) density.expand(this.origin);
      const atOrigin = this.quadratic ? density.expandedValue() : 0;
      for (let start = 0; start < count; start += BLOCK) {
        const blockSize = min(BLOCK, count - start);
        for (let i = 0; i < density.dimension; i++) {
          density.nodes[i].setScaled(
            scale,
            nodes.from(i * count + start),
            blockSize,
          );
        }
        if (this.quadratic) {
          evaluateQuadratic(
            atOrigin,
            density.gradient,
            density.curvature,
            density.nodes,
            density.dimension,
            blockSize,
            this.ratios,
          );
        } else density.evaluate(blockSize, this.ratios);
        this.computeRatios(marginalLogs[unit], blockSize);
        sums.from(start).addScaled(weight, this.ratios, blockSize);
        if (columns) columns.add(unit, start, this.ratios, blockSize);
        if (!slopes.given) continue;
        density.differentiate(blockSize);
        for (let i = 0; i < size; i++) {
          const score = marginalScores[unit * size + i];
          this.addSlope(
            i,
            weight,
            score,
            slopes.from(i * count + start),
            blockSize,
          );
        }
      }
    }
  }

  /** Turns log densities into ratios. */
  private computeRatios(marginalLog: f64, blockSize: i32): void {
    const ratios = this.ratios;
    for (let k = 0; k < blockSize; k += 2) {
      const ratio = Lanes.exp(sub(ratios.pair(k), both(marginalLog)));
      ratios.setPair(k, v128.and(ratio, isPositive(ratio)));
    }
  }

  /**
   * The parameters of G have no conditional score, because the nodes stay
   * fixed.
   */
  private addSlope(
    index: i32,
    weight: f64,
    score: f64,
    out: Vector,
    blockSize: i32,
  ): void {
    const conditional = index < this.density.parameterCount;
    for (let k = 0; k < blockSize; k += 2) {
      const ratio = this.ratios.pair(k);
      const nodeScore = conditional
        ? this.density.scores[index].pair(k)
        : both(0);
      const slope = mul(mul(both(weight), ratio), sub(nodeScore, both(score)));
      out.addPair(k, v128.and(slope, isPositive(ratio)));
    }
  }
}
