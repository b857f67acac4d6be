// Zero inflation and hurdles, which wrap another family.
import { Lanes } from "../math/elementary";
import {
  add,
  both,
  choose,
  div,
  isPositive,
  mul,
  mulAdd,
  neg,
  oneMinus,
  onePlus,
  reciprocal,
  sub,
} from "../math/lanes";
import { ABSENT, Vector } from "../math/vector";
import { RowParameters } from "../simulation/row";
import { drawUniform } from "../simulation/uniform";
import { Auxiliary } from "./auxiliary";
import { Family, OMEGA } from "./family";
import { LogitLink } from "./links";

/**
 * With π the chance of an extra zero and ζ its logit, which follows the auxiliary
 * predictors of the wrapped family, both models have the form
 *
 *   ℓ = 1{y > 0} ℓ_base + g(ℓ₀, ζ) + log(1 - π),
 *
 * where ℓ₀ is the log of the wrapped family's chance of a 0. A second instance of
 * that family, `atZero`, supplies ℓ₀; a continuous family has none.
 */
abstract class ZeroModel extends Family {
  /** g, and its first three derivatives in ℓ₀. */
  protected g: v128 = both(0);
  protected gFirst: v128 = both(0);
  protected gSecond: v128 = both(0);
  protected gThird: v128 = both(0);
  /** ∂g/∂ζ: the chance, given y, that the row is an extra zero. */
  protected extra: v128 = both(0);
  /** ∂²g/∂ζ∂ℓ₀, and its derivative in ℓ₀. */
  protected extraFirst: v128 = both(0);
  protected extraSecond: v128 = both(0);

  private readonly link: LogitLink = new LogitLink();
  private readonly zeros: Vector;
  /** ζ, π and log(1 - π) in each row. */
  private logits: Vector = ABSENT;
  private readonly chances: Vector;
  private readonly logRests: Vector;

  constructor(
    protected readonly base: Family,
    private readonly atZero: Family | null,
  ) {
    super(base.capacity, base.auxiliaryCount + 1);
    this.zeros = Vector.zeros(base.capacity);
    this.chances = Vector.zeros(base.capacity);
    this.logRests = Vector.zeros(base.capacity);
    this.eta = base.eta;
    if (atZero) atZero.eta = base.eta;
    this.logConcave = base.logConcave && !atZero;
  }

  /** Sets the fields from `g` to `extraSecond`. */
  protected abstract setAdjustment(
    positive: v128,
    logZero: v128,
    logit: v128,
  ): void;

  setRows(
    responses: Vector,
    trials: Vector,
    auxiliary: Auxiliary,
    rows: i32,
  ): void {
    super.setRows(responses, trials, auxiliary, rows);
    this.base.setRows(responses, trials, auxiliary, rows);
    const atZero = this.atZero;
    if (atZero) atZero.setRows(this.zeros, trials, auxiliary, rows);
    this.logits = auxiliary.predictor(this.base.auxiliaryCount);
    for (let row = 0; row < rows; row += 2) {
      this.link.at(this.logits.pair(row));
      this.chances.setPair(row, Lanes.exp(this.link.logCdf));
      this.logRests.setPair(row, this.link.logSurvival);
    }
  }

  values(count: i32): void {
    this.prepare(count);
    this.base.values(count);
    for (let k = 0; k < count; k += 2) {
      this.adjust(k);
      const adjustment = add(this.g, this.read(this.logRests, k));
      this.value.setPair(
        k,
        add(this.ifPositive(this.base.value, k), adjustment),
      );
    }
  }

  slopes(count: i32): void {
    const base = this.base;
    const atZero = this.atZero;
    this.prepare(count);
    base.slopes(count);
    if (atZero) atZero.slopes(count);
    for (let k = 0; k < count; k += 2) {
      this.setSlopes(
        k,
        this.ifPositive(base.first, k),
        this.ifPositive(base.second, k),
        this.ifPositive(base.third, k),
      );
      if (!atZero) continue;
      this.adjust(k);
      const first = atZero.first.pair(k);
      const second = atZero.second.pair(k);
      this.first.addPair(k, mul(this.gFirst, first));
      this.second.addPair(k, this.chainTwice(first, first, second));
      this.third.addPair(
        k,
        this.chainThrice(first, second, first, second, atZero.third.pair(k)),
      );
    }
  }

  auxiliarySlopes(count: i32): void {
    const base = this.base;
    const atZero = this.atZero;
    const zeta = base.auxiliaryCount;
    base.auxiliarySlopes(count);
    if (atZero) atZero.auxiliarySlopes(count);
    for (let k = 0; k < count; k += 2) {
      this.adjust(k);
      const chance = this.read(this.chances, k);
      const first = atZero ? atZero.first.pair(k) : both(0);
      const second = atZero ? atZero.second.pair(k) : both(0);
      this.setScore(
        zeta,
        k,
        sub(this.extra, chance),
        mul(this.extraFirst, first),
        mulAdd(
          mul(this.extraSecond, first),
          first,
          mul(this.extraFirst, second),
        ),
      );
      this.curvature(zeta, zeta).setPair(
        k,
        neg(mulAdd(chance, oneMinus(chance), this.extraFirst)),
      );
      if (zeta > 0) this.setOmegaSlopes(k, first, second);
    }
  }

  /** `first` and `second` are the derivatives of ℓ₀ in η. */
  private setOmegaSlopes(k: i32, first: v128, second: v128): void {
    const base = this.base;
    const atZero = this.atZero;
    const curvature = this.curvature(OMEGA, OMEGA);
    this.setScore(
      OMEGA,
      k,
      this.ifPositive(base.score(OMEGA), k),
      this.ifPositive(base.scoreFirst(OMEGA), k),
      this.ifPositive(base.scoreSecond(OMEGA), k),
    );
    curvature.setPair(k, this.ifPositive(base.curvature(OMEGA, OMEGA), k));
    if (!atZero) return;
    const score = atZero.score(OMEGA).pair(k);
    const scoreFirst = atZero.scoreFirst(OMEGA).pair(k);
    const scoreSecond = atZero.scoreSecond(OMEGA).pair(k);
    this.score(OMEGA).addPair(k, mul(this.gFirst, score));
    this.scoreFirst(OMEGA).addPair(
      k,
      this.chainTwice(score, first, scoreFirst),
    );
    this.scoreSecond(OMEGA).addPair(
      k,
      this.chainThrice(first, second, score, scoreFirst, scoreSecond),
    );
    curvature.addPair(
      k,
      this.chainTwice(score, score, atZero.curvature(OMEGA, OMEGA).pair(k)),
    );
    this.curvature(base.auxiliaryCount, OMEGA).setPair(
      k,
      mul(this.extraFirst, score),
    );
  }

  /** ∂²g/∂a∂b, from ∂ℓ₀/∂a, ∂ℓ₀/∂b and ∂²ℓ₀/∂a∂b. */
  @inline private chainTwice(a: v128, b: v128, ab: v128): v128 {
    return mulAdd(mul(this.gSecond, a), b, mul(this.gFirst, ab));
  }

  /** ∂³g/∂a²∂b, from the derivatives of ℓ₀ that the arguments spell. */
  @inline private chainThrice(
    a: v128,
    aa: v128,
    b: v128,
    ab: v128,
    aab: v128,
  ): v128 {
    const cubic = mul(mul(mul(this.gThird, a), a), b);
    const mixed = mulAdd(
      mul(this.gSecond, a),
      add(ab, ab),
      mul(mul(this.gSecond, aa), b),
    );
    return mulAdd(this.gFirst, aab, add(cubic, mixed));
  }

  /** Passes the lanes' rows on, and computes ℓ₀. */
  private prepare(count: i32): void {
    this.base.row = this.row;
    const atZero = this.atZero;
    if (!atZero) return;
    atZero.row = this.row;
    atZero.values(count);
  }

  @inline private adjust(k: i32): void {
    const atZero = this.atZero;
    const logZero = atZero ? atZero.value.pair(k) : both(-Infinity);
    this.setAdjustment(
      isPositive(this.response(k)),
      logZero,
      this.read(this.logits, k),
    );
  }

  @inline private ifPositive(output: Vector, k: i32): v128 {
    return v128.and(output.pair(k), isPositive(this.response(k)));
  }
}

/** A 0 may be an extra one or the family's own: g = log(exp ζ + exp ℓ₀) there, and else 0. */
@final
export class ZeroInflated extends ZeroModel {
  protected setAdjustment(positive: v128, logZero: v128, logit: v128): void {
    const difference = sub(logZero, logit);
    const odds = Lanes.exp(neg(f64x2.abs(difference)));
    const larger = v128.andnot(reciprocal(onePlus(odds)), positive);
    const smaller = v128.andnot(mul(odds, larger), positive);
    const sum = add(f64x2.pmax(logZero, logit), Lanes.log1p(odds));
    this.g = v128.andnot(sum, positive);
    this.gFirst = choose(isPositive(difference), larger, smaller);
    this.extra = choose(isPositive(difference), smaller, larger);
    this.gSecond = mul(larger, smaller);
    this.gThird = mul(this.gSecond, sub(this.extra, this.gFirst));
    this.extraFirst = neg(this.gSecond);
    this.extraSecond = neg(this.gThird);
  }

  draw(row: RowParameters): f64 {
    return drawUniform() < row.zero ? 0 : this.base.draw(row);
  }
}

/** A smaller chance of a positive count is held at this, or the cube of its odds would overflow. */
const SMALLEST_NONZERO: f64 = 1e-100;

/** Every 0 is an extra one: g = ζ there, and else -log(1 - exp ℓ₀), which truncates. */
@final
export class Hurdle extends ZeroModel {
  protected setAdjustment(positive: v128, logZero: v128, logit: v128): void {
    const chance = neg(Lanes.expm1(logZero));
    const nonzero = f64x2.pmax(chance, both(SMALLEST_NONZERO));
    const varying = v128.and(positive, f64x2.eq(chance, nonzero));
    const odds = v128.and(div(Lanes.exp(logZero), nonzero), varying);
    this.g = choose(positive, neg(Lanes.log(nonzero)), logit);
    this.gFirst = odds;
    this.gSecond = mul(odds, onePlus(odds));
    this.gThird = mul(this.gSecond, onePlus(add(odds, odds)));
    this.extra = v128.andnot(both(1), positive);
  }

  draw(row: RowParameters): f64 {
    return drawUniform() < row.zero ? 0 : this.base.drawPositive(row);
  }
}
