import { Design } from "../densities/design";
import { Family, OMEGA } from "../families/family";
import { add, both, div, neg, oneMinus, square } from "../math/lanes";
import { Vector } from "../math/vector";
import { Loadings } from "../sparse/loadings";
import { Residuals } from "./residuals";
import { Rows } from "./rows";

/** Independent rows of one family, with η = X β + Z Λ u. */
@final
export class FamilyRows extends Rows {
  /** The largest log density that any η gives each row. */
  private readonly saturated: Vector;
  private readonly byRow: Vector;

  constructor(
    design: Design,
    loadings: Loadings,
    responses: Vector,
    private readonly family: Family,
    quadratic: bool,
    /** Whether the family's first auxiliary predictor is a log precision. */
    private readonly dispersed: bool,
    /** The responses on the scale of the link, if deviance residuals are wanted. */
    private readonly working: Vector,
    /** 1 if the mean grows with η, and otherwise -1. */
    private readonly orientation: f64,
  ) {
    super(design, loadings, responses);
    this.quadratic = quadratic;
    this.first = family.first;
    this.fitted = family.eta;
    this.saturated = Vector.zeros(working.given ? design.rows : 0);
    this.byRow = Vector.zeros(design.rows);
  }

  setCovariance(lambda: Vector, scales: Vector): void {
    super.setCovariance(lambda, scales);
    this.setLoadings();
  }

  readResponses(): void {
    super.readResponses();
    const design = this.design;
    const family = this.family;
    family.setRows(this.responses, design.extras, design.auxiliary, this.count);
    if (this.working.given) this.saturate();
  }

  moveTo(u: Vector): void {
    const family = this.family;
    family.eta.copy(this.fixed, this.count);
    this.loadings.addProduct(1, u, family.eta);
    family.values(this.count);
    this.value = family.value.sum(this.count);
  }

  linearise(): void {
    const family = this.family;
    const second = this.second;
    family.slopes(this.count);
    for (let row = 0, count = this.count; row < count; row += 2) {
      second.setPair(row, f64x2.pmin(family.second.pair(row), both(0)));
    }
  }

  /** These are deviance residuals, which for normal errors are ℓ'/√w. */
  getResiduals(leverages: Vector, out: Residuals): void {
    const family = this.family;
    const first = this.first;
    const second = this.second;
    if (this.quadratic) {
      for (let row = 0, count = this.count; row < count; row += 2) {
        const root = f64x2.sqrt(neg(second.pair(row)));
        out.raw.setPair(row, div(first.pair(row), root));
        out.variances.setPair(row, oneMinus(leverages.pair(row)));
      }
      return;
    }
    family.values(this.count);
    for (let row = 0; row < this.count; row++) {
      const deviance = 2 * max(this.saturated[row] - family.value[row], 0);
      const sign = this.orientation * first[row];
      // A zero behind a hurdle says nothing of η.
      const informative = sign !== 0 || second[row] !== 0;
      out.raw[row] = informative ? copysign(Math.sqrt(deviance), sign) : 0;
      out.variances[row] = informative ? 1 - leverages[row] : 0;
    }
  }

  /** The posterior mean of a row's score s is near s + ½ v s''. */
  getDispersionScores(
    variances: Vector,
    leverages: Vector,
    out: Vector,
    gradient: Vector,
  ): void {
    const family = this.family;
    const count = this.count;
    const byRow = this.byRow;
    if (!this.dispersed) this.getNoiseScores(leverages, out);
    family.auxiliarySlopes(count);
    for (let i = 0; i < family.auxiliaryCount; i++) {
      byRow.setProduct(variances, family.scoreSecond(i), count);
      byRow.setSum(family.score(i), 0.5, byRow, count);
      this.design.auxiliary.addGradient(i, byRow, gradient);
      if (this.dispersed && i === OMEGA) out.setScaled(-1, byRow, count);
    }
  }

  /** Each row's score for the variance of a random effect of its own: ℓ'²/(1 - h) + ℓ''. */
  getNoiseScores(leverages: Vector, out: Vector): void {
    const family = this.family;
    for (let row = 0, count = this.count; row < count; row += 2) {
      const squared = square(family.first.pair(row));
      const ratio = div(squared, oneMinus(leverages.pair(row)));
      out.setPair(row, add(ratio, family.second.pair(row)));
    }
  }

  /** The working response is near the best η, and one short Newton step adds the rest. */
  private saturate(): void {
    const family = this.family;
    const count = this.count;
    family.eta.copy(this.working, count);
    family.values(count);
    this.saturated.copy(family.value, count);
    family.slopes(count);
    for (let row = 0; row < count; row++) {
      const slope = abs(family.first[row]);
      const weight = -family.second[row];
      const step = weight > slope / 2 ? slope / weight : 2;
      this.saturated[row] += (slope * step) / 2;
    }
  }
}
