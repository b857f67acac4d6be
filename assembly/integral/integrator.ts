import { Density } from "../densities/density";
import { Sample } from "../densities/design";
import { Glm } from "../densities/glm";
import { BLOCK, NodeMatrix } from "../math/block";
import { ABSENT, Vector } from "../math/vector";
import { Effects, pairCount } from "./effects";
import { Information } from "./information";
import { Mode } from "./mode";
import { MovingNodes } from "./moving-nodes";
import { Quadrature } from "./quadrature";
import { addRowMoments } from "./row-moments";
import { Rule } from "./rule";
import { Tilt } from "./tilt";

/**
 * Makes one pass over a sample. A unit of the sample is one response vector on
 * one cluster of the design. The pass gives each unit's log ∫ f(y | b) dG(b)
 * and, on request, its score and the total Hessian. G is normal, or a normal
 * times a squared polynomial (see `Tilt`).
 *
 * The parameters are the density's θ, the entries of [Λ μ], and then the
 * coefficients of the tilt, if there is one.
 */
export class Integrator {
  protected readonly mode: Mode;
  private readonly tilt: Tilt;
  protected readonly quadrature: Quadrature;
  protected readonly moving: MovingNodes;
  private information: Information | null = null;
  /**
   * The posterior weight times ∂g/∂u, and times ∂ℓ/∂b, at each node of a block.
   * `Mode` defines g.
   */
  private readonly slopes: NodeMatrix;
  private readonly weightedEffectScores: NodeMatrix;
  private readonly scratch: Vector = Vector.zeros(BLOCK);

  constructor(
    protected readonly density: Density,
    private readonly sample: Sample,
    protected readonly effects: Effects,
    private readonly tilted: bool,
  ) {
    const mode = new Mode(density, effects);
    const tilt = new Tilt(effects.dimension);
    this.mode = mode;
    this.tilt = tilt;
    this.quadrature = new Quadrature(density, effects, mode, tilt);
    this.moving = new MovingNodes(density, effects, mode);
    this.slopes = NodeMatrix.zeros(effects.dimension + 1);
    this.weightedEffectScores = NodeMatrix.zeros(effects.dimension);
  }

  /**
   * `scales` multiplies b for each cluster of the design. `modes` holds
   * starting values and receives the modes. `modes`, `scores` and `moments`
   * have one row per unit. `byRow` receives the results of `addRowMoments`, and
   * needs a GLM and a rule of several nodes. Only `modes` and `logs` are
   * required.
   *
   * Returns a measure of how far `hessian` is from the second derivative of an
   * adaptive approximation: the weighted sum of the results of
   * `MovingNodes.addTo`.
   */
  pass(
    rule: Rule,
    parameters: Vector,
    scales: Vector,
    modes: Vector,
    logs: Vector,
    scores: Vector,
    hessian: Vector,
    moments: Vector,
    byRow: Vector,
  ): f64 {
    const sample = this.sample;
    const dimension = this.effects.dimension;
    const pairs = pairCount(dimension);
    const entries = parameters.from(this.density.parameterCount);
    const coefficients = entries.from(this.effects.entryCount);
    const size =
      this.density.parameterCount +
      this.effects.entryCount +
      (this.tilted ? pairs : 0);

    this.density.setParameters(parameters);
    this.setEntries(entries, 1);
    this.tilt.coefficients = this.tilted ? coefficients : ABSENT;
    if (hessian.given) this.getInformation().begin(hessian);
    let hessianError = 0.0;
    for (let unit = 0; unit < sample.count; unit++) {
      if (scales.given) this.setEntries(entries, scales[sample.clusters[unit]]);
      this.density.select(sample, unit);
      const mode = modes.from(unit * dimension);
      logs[unit] = byRow.given
        ? this.describeRows(rule, mode, unit, byRow)
        : this.integrate(rule, mode);
      const possible = isFinite(logs[unit]);
      if (scores.given) {
        const score = scores.from(unit * size);
        const weight = sample.weights[unit];
        score.fill(0, size);
        if (!possible) continue;
        hessianError +=
          weight * this.differentiate(rule, score, weight, hessian);
      } else if (moments.given && possible) {
        this.describePosterior(rule, mode, moments.from(unit * pairs));
      }
    }
    if (hessian.given) this.getInformation().finish(hessian);
    return hessianError;
  }

  protected setEntries(entries: Vector, scale: f64): void {
    this.effects.setEntries(entries, scale);
  }

  protected integrate(rule: Rule, start: Vector): f64 {
    return this.integrateByBlocks(rule, start);
  }

  /** Returns the log-likelihood, or NaN if no mode is found. */
  private integrateByBlocks(rule: Rule, start: Vector): f64 {
    if (rule.adaptive) {
      if (!this.mode.find(start)) return NaN;
      start.copy(this.mode.point, this.effects.dimension);
    }
    return this.quadrature.integrate(rule);
  }

  /**
   * Adds the selected unit's derivatives, and returns its part of the Hessian's
   * error.
   */
  protected differentiate(
    rule: Rule,
    score: Vector,
    weight: f64,
    hessian: Vector,
  ): f64 {
    this.moving.clear();
    if (rule.isLaplace) {
      // A single node has no posterior moments from which to form a Hessian.
      // The NaN tells the optimiser to discard it.
      if (hessian.given) hessian[0] = NaN;
      return this.moving.addTo(score, 1);
    }
    for (let count: i32; (count = this.quadrature.nextBlock(rule)) > 0;) {
      if (hessian.given) this.getInformation().weightBlock(weight, count);
      this.density.differentiate(count);
      this.addPosteriorScore(score, count);
      this.addSlopes(rule, score, count);
      if (hessian.given) this.getInformation().addBlock(hessian, count);
    }
    if (hessian.given) {
      this.getInformation().subtractMeanProduct(hessian, weight, score);
    }
    if (!this.quadrature.needsCorrection(rule)) return 0;
    // Evaluating the nodes has overwritten the density's expansion at the mode.
    this.mode.expand(false);
    return this.moving.addTo(score, 0);
  }

  protected addPosteriorScore(score: Vector, count: i32): void {
    const effects = this.effects;
    const scores = this.density.scores;
    const thetaCount = this.density.parameterCount;
    const posterior = this.quadrature.posterior;
    scores.addDots(posterior, thetaCount, count, score);
    for (let i = 0; i < effects.dimension; i++) {
      this.weightedEffectScores[i].setProduct(
        posterior,
        scores[thetaCount + i],
        count,
      );
    }
    for (let entry = 0; entry < effects.entryCount; entry++) {
      const u = this.quadrature.u[effects.entryColumns[entry]];
      score[thetaCount + entry] += this.weightedEffectScores[
        effects.entryRows[entry]
      ].dot(u, count);
    }
  }

  /**
   * Adds the tilt's score, and the posterior moments of ∇g that `MovingNodes`
   * needs.
   */
  private addSlopes(rule: Rule, score: Vector, count: i32): void {
    if (!this.quadrature.needsCorrection(rule) && !this.tilted) return;
    const effects = this.effects;
    const dimension = effects.dimension;
    const quadrature = this.quadrature;
    const slopes = this.slopes;
    for (let i = 0; i < dimension; i++) {
      this.scratch.setProduct(quadrature.posterior, quadrature.u[i], count);
      slopes[i].setScaled(-1, this.scratch, count);
      for (let j = 0; j < dimension; j++) {
        slopes[i].addScaled(
          effects.factor[j * dimension + i],
          this.weightedEffectScores[j],
          count,
        );
      }
    }
    if (this.tilted) {
      const tiltScore = score.from(
        this.density.parameterCount + effects.entryCount,
      );
      this.tilt.differentiate(
        quadrature.u,
        quadrature.posterior,
        tiltScore,
        slopes,
        count,
      );
    }
    for (let i = 0; i < dimension; i++) {
      this.moving.meanSlope[i] += slopes[i].sum(count);
      for (let j = 0; j < dimension; j++) {
        const moment = quadrature.z[i].dot(slopes[j], count);
        this.moving.slopeMoments[i * dimension + j] += moment;
      }
    }
  }

  /**
   * Writes the posterior mean of each product uᵢuⱼ. Under Laplace's
   * approximation the posterior is normal.
   */
  protected describePosterior(rule: Rule, _mode: Vector, out: Vector): void {
    const dimension = this.effects.dimension;
    if (rule.isLaplace) {
      this.mode.writeMoments(out);
      return;
    }
    const u = this.quadrature.u;
    out.fill(0, pairCount(dimension));
    for (let count: i32; (count = this.quadrature.nextBlock(rule)) > 0;) {
      for (let i = 0, pair = 0; i <= dimension; i++) {
        this.scratch.setProduct(this.quadrature.posterior, u[i], count);
        for (let j = 0; j <= i; j++, pair++) {
          out[pair] += this.scratch.dot(u[j], count);
        }
      }
    }
  }

  /**
   * Writes the posterior moments of each of the unit's rows, and returns its
   * log-likelihood.
   */
  private describeRows(
    rule: Rule,
    start: Vector,
    unit: i32,
    byRow: Vector,
  ): f64 {
    const glm = changetype<Glm>(this.density);
    const first = this.sample.starts[unit];
    const rows = this.sample.starts[unit + 1] - first;
    const out = byRow.from(first * (2 + glm.dimension));
    out.fill(0, rows * (2 + glm.dimension));
    const log = this.integrateByBlocks(rule, start);
    if (!isFinite(log)) return log;
    for (let count: i32; (count = this.quadrature.nextBlock(rule)) > 0;) {
      glm.differentiate(count);
      addRowMoments(glm, rows, this.quadrature.posterior, count, out);
    }
    return log;
  }

  /**
   * The accumulator for Louis's formula. It is created on first use, because it
   * needs several doubles per row.
   */
  protected getInformation(): Information {
    let information = this.information;
    if (!information) {
      const glm = changetype<Glm>(this.density);
      information = new Information(glm, this.effects, this.quadrature);
      this.information = information;
    }
    return information;
  }
}
