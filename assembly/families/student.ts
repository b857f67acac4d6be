import { bounded, Lanes } from "../math/elementary";
import {
  add,
  both,
  div,
  mul,
  mulAdd,
  neg,
  onePlus,
  reciprocal,
  square,
  sub,
} from "../math/lanes";
import { HALF_LOG_TWO_PI, RisingFactorial } from "../math/stirling";
import { Vector } from "../math/vector";
import { drawGamma, drawNormal } from "../simulation/continuous";
import { RowParameters } from "../simulation/row";
import { Auxiliary } from "./auxiliary";
import { DispersedFamily, OMEGA } from "./family";

/** The place of log ν among the auxiliary predictors. */
const LOG_DF: i32 = 1;

/**
 * Errors with a t distribution on ν degrees of freedom, and the scale exp(-ω/2):
 *
 *   ℓ = -½ (ν + 1) log(1 + q) + R(ν/2, ½) + ½ ω - ½ log 2π,  q = exp(ω) (y - η)²/ν.
 *
 * The derivatives are polynomials in w = 1/(1 + q), which weights an outlier down.
 */
@final
export class Student extends DispersedFamily {
  private readonly rising: RisingFactorial = new RisingFactorial();
  /** ν, which is the same in every row. */
  private df: v128 = both(0);

  constructor(capacity: i32) {
    super(capacity, 2);
    this.logConcave = false;
  }

  setRows(
    responses: Vector,
    trials: Vector,
    auxiliary: Auxiliary,
    rows: i32,
  ): void {
    this.df = Lanes.exp(bounded(both(auxiliary.predictor(LOG_DF)[0])));
    this.rising.at(mul(both(0.5), this.df), both(0.5));
    super.setRows(responses, trials, auxiliary, rows);
  }

  protected normalise(row: i32, omega: v128): void {
    const normal = mulAdd(both(0.5), omega, both(-HALF_LOG_TWO_PI));
    this.setNormaliser(row, add(normal, this.rising.value), both(0.5), both(0));
  }

  values(count: i32): void {
    const exponent = mul(both(-0.5), onePlus(this.df));
    for (let k = 0; k < count; k += 2) {
      this.setValue(k, mul(exponent, Lanes.log1p(this.q(k))));
    }
  }

  slopes(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const w = reciprocal(onePlus(this.q(k)));
      const rate = mul(div(this.precision(k), this.df), w);
      const weight = mul(onePlus(this.df), rate);
      const first = mul(weight, sub(this.response(k), this.eta.pair(k)));
      const second = mul(weight, mulAdd(both(-2), w, both(1)));
      const third = mul(mul(first, rate), mulAdd(both(-8), w, both(2)));
      this.setSlopes(k, first, second, third);
    }
  }

  /** log ν enters q as -ω does, and enters the exponent too. */
  auxiliarySlopes(count: i32): void {
    const df = this.df;
    const halfDf = mul(both(0.5), df);
    const exponent = sub(both(-0.5), halfDf);
    const exponentShare = div(df, onePlus(df));
    for (let k = 0; k < count; k += 2) {
      const q = this.q(k);
      const w = reciprocal(onePlus(q));
      const rest = mul(q, w);
      const weight = div(mul(this.precision(k), w), exponentShare);
      const score = mul(exponent, rest);
      const first = mul(this.first.pair(k), w);
      const second = mulAdd(
        mul(weight, rest),
        mulAdd(both(4), w, both(-1)),
        this.second.pair(k),
      );
      const curvature = mul(score, w);
      this.setOmegaSlopes(k, score, first, second, curvature);

      const byExponent = neg(mul(halfDf, Lanes.log1p(q)));
      this.setScore(
        LOG_DF,
        k,
        add(sub(byExponent, score), this.rising.first),
        sub(mul(exponentShare, this.first.pair(k)), first),
        sub(mul(exponentShare, this.second.pair(k)), second),
      );
      this.curvature(LOG_DF, OMEGA).setPair(
        k,
        neg(mulAdd(halfDf, rest, curvature)),
      );
      this.curvature(LOG_DF, LOG_DF).setPair(
        k,
        add(mulAdd(df, rest, curvature), add(byExponent, this.rising.second)),
      );
    }
  }

  @inline private q(k: i32): v128 {
    const residual = sub(this.response(k), this.eta.pair(k));
    return mul(div(this.precision(k), this.df), square(residual));
  }

  draw(row: RowParameters): f64 {
    // A draw with very few degrees of freedom can underflow to 0.
    const meanSquare = max((2 * drawGamma(row.df / 2)) / row.df, 1e-100);
    return row.mu + drawNormal() / sqrt(row.precision * meanSquare);
  }
}
