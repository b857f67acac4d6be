export const HALF_LOG_TWO_PI: f64 = 0.9189385332046728;

/**
 * From this argument on, five terms of Stirling's series are accurate to 3e-16.
 */
const ASYMPTOTIC: f64 = 15;

/**
 * The remainder of Stirling's formula, S(x) = log Γ(x) - (x - ½) log x + x - ½
 * log 2π, and its first two derivatives. Differences of log Γ at very large
 * arguments stay accurate when they are written in terms of S.
 */
@final
export class Stirling {
  value: f64 = 0;
  first: f64 = 0;
  second: f64 = 0;

  at(x: f64): void {
    let z = x;
    let product = 1.0;
    let inverses = 0.0;
    let squares = 0.0;
    for (; z < ASYMPTOTIC; z += 1) {
      const inverse = 1 / z;
      product *= z;
      inverses += inverse;
      squares += inverse * inverse;
    }
    this.series(z);
    if (z === x) return;

    // Step back down with Γ(z) = Γ(x) x (x + 1) ... (z - 1).
    const logZ = Math.log(z);
    const logX = Math.log(x);
    this.value +=
      (z - 0.5) * logZ - (x - 0.5) * logX - (z - x) - Math.log(product);
    this.first += logZ - logX - 0.5 / z + 0.5 / x - inverses;
    this.second += (1 + 0.5 / z) / z - (1 + 0.5 / x) / x + squares;
  }

  private series(z: f64): void {
    const r = 1 / z;
    const t = r * r;
    this.value =
      r *
      (1.0 / 12 -
        t * (1.0 / 360 - t * (1.0 / 1260 - t * (1.0 / 1680 - t / 1188))));
    this.first =
      -t *
      (1.0 / 12 -
        t * (1.0 / 120 - t * (1.0 / 252 - t * (1.0 / 240 - t / 132))));
    this.second =
      r *
      t *
      (1.0 / 6 -
        t * (1.0 / 30 - t * (1.0 / 42 - t * (1.0 / 30 - (t * 5) / 66))));
  }
}
