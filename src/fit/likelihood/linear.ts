import {
  type LinearData,
  LinearKernel,
  type LinearValue,
} from "../../../bindings/linear-kernel.js";
import type { KernelAuxiliary } from "../../../bindings/inputs.js";
import { memoise } from "../../memoise.js";
import { cellsOf, sortByCode } from "../../model/cells.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import { correlationOf } from "../../model/series.js";
import {
  identity,
  type Matrix,
  sandwich,
  scaled,
} from "../../numeric/matrix.js";
import { sum, zeros } from "../../numeric/vector.js";
import { componentSlopes } from "./chain.js";
import { cellPatternOf } from "./pattern.js";

/**
 * The exact likelihood of a model that `isLinear`, or its restricted likelihood,
 * maximised over β. It takes the variance parameters, which are θ without β.
 *
 * The kernel has parameters of its own: log σ², the other residual parameters,
 * those of a variance model, and the entries of Λ/σ. Where the log precision has
 * a free intercept, that is -log σ². Otherwise σ is 1.
 */
export class LinearLikelihood {
  readonly kernel: LinearKernel;
  private readonly data: LinearData;
  /** 1 if the first variance parameter is -log σ², or else 0. */
  private readonly first: number;
  private readonly constant: number;

  constructor(
    readonly model: Model,
    response: Float64Array,
  ) {
    const restricted = model.specification.method === "reml";
    this.kernel = kernelOf(model);
    this.data = { response, restricted };
    this.first = Number(hasFreeVariance(model));
    // log det X'V⁻¹X is wanted for the user's X, not the scaled one.
    this.constant = restricted
      ? sum(model.fixed.transform.map((row, i) => Math.log(row[i])))
      : 0;
  }

  /** With `profiled`, σ and Λ are multiplied by the factor that maximises the likelihood. */
  evaluate(variances: readonly number[], profiled = false): LinearValue {
    const { random, residual } = this.model;
    const sigma = this.sigma(variances);
    const alpha = variances.slice(residual.names.length);
    const factor = random.factor(alpha);
    const found = this.kernel.evaluate(
      this.data,
      [
        ...variances.slice(this.first, residual.names.length),
        ...random.split(alpha).variance,
        ...random.entries.map(([row, column]) => factor[row][column] / sigma),
      ],
      profiled ? undefined : sigma * sigma,
    );
    return { ...found, value: found.value + this.constant };
  }

  /** The derivatives of the kernel's parameters, with a row for each variance parameter. */
  slopes(variances: readonly number[]): Matrix {
    const { random, residual } = this.model;
    const alpha = variances.slice(residual.names.length);
    const shrink = 1 / this.sigma(variances);
    const others = residual.names.length - this.first;
    const count = random.variance?.names.length ?? 0;
    const byCovariance = random.parameterisation.direct
      ? identity(random.entries.length)
      : componentSlopes(random, alpha, 1)[0].map((row) => row.slice(0, -1));
    const before = zeros(1 + others + count);
    const unit = (place: number): number[] =>
      zeros(before.length + random.entries.length).with(place, 1);
    const factor = random.factor(alpha);
    const byIntercept = [
      ...before.with(0, -1),
      ...random.entries.map(([i, j]) => (shrink * factor[i][j]) / 2),
    ];
    return [
      ...(this.first ? [byIntercept] : []),
      ...zeros(others).map((_, i) => unit(1 + i)),
      ...scaled(byCovariance, shrink).map((row) => [...before, ...row]),
      ...zeros(count).map((_, i) => unit(1 + others + i)),
    ];
  }

  /** X'V⁻¹X, which does not depend on the β in θ. */
  information(theta: readonly number[]): Matrix {
    const { variance } = this.evaluate(
      theta.slice(this.model.fixed.names.length),
    );
    return scaled(this.kernel.fixedInformation(), 1 / variance);
  }

  /** Σ sᵢsᵢ' in θ over the clusters of one factor, for a `compressed` kernel. β must be the best for the other parameters. */
  scoreProducts(theta: readonly number[]): Matrix {
    const fixedCount = this.model.fixed.names.length;
    const variances = theta.slice(fixedCount);
    this.evaluate(variances);
    const before = zeros(fixedCount);
    const products = this.kernel.scoreProducts();
    const slopes = [
      ...identity(products.length).slice(0, fixedCount),
      ...this.slopes(variances).map((row) => [...before, ...row]),
    ];
    return sandwich(slopes, products);
  }

  /** The mean of the standardised effects u given y, and their covariance on the factor's pattern. */
  posterior(theta: readonly number[]): {
    modes: Float64Array;
    covariances: Float64Array;
  } {
    const { beta } = splitParameters(this.model, theta);
    const sigma = Math.sqrt(this.evaluate(theta.slice(beta.length)).variance);
    return {
      modes: this.kernel.modes(beta).map((mode) => mode / sigma),
      covariances: this.kernel.covariances(),
    };
  }

  private sigma(variances: readonly number[]): number {
    return this.first ? Math.exp(-variances[0] / 2) : 1;
  }
}

export function hasFreeVariance({ residual }: Model): boolean {
  return residual.dispersion?.hasFreeIntercept === true;
}

/**
 * One kernel serves all responses, by ML and by REML. Models that have the same
 * fixed part differ in nothing else that the kernel reads.
 */
const sharedKernel = memoise<Model["fixed"], { kernel?: LinearKernel }>(
  () => ({}),
);

function kernelOf(model: Model): LinearKernel {
  return (sharedKernel(model.fixed).kernel ??= createKernel(model));
}

function createKernel(model: Model): LinearKernel {
  const { fixed, random, residual } = model;
  const { series } = residual;
  const pattern = cellPatternOf(random);
  const cells = cellsOf(random);
  const { rows, starts } = series
    ? sortByCode(cells.codes, cells.starts.length - 1, series.order)
    : cells;
  return new LinearKernel({
    design: {
      starts,
      rows,
      offsets: fixed.offsets,
      fixed,
      effects: random,
      extras: [],
      auxiliary: auxiliaryOf(model),
    },
    pattern,
    entries: random.entries,
    correlation: correlationOf(series),
    scaled: random.variance !== undefined,
  });
}

/** The residual part without σ², and then a variance model as one more predictor. */
function auxiliaryOf(model: Model): KernelAuxiliary {
  const { auxiliary } = model.residual;
  const { variance } = model.random;
  const first = Number(hasFreeVariance(model));
  const offsets = [...auxiliary.offsets];
  const columns = auxiliary.columns.slice(first);
  const predictorOf = auxiliary.predictorOf.slice(first);
  if (variance) {
    const held = variance.scales(zeros(variance.names.length));
    columns.push(...variance.columns);
    predictorOf.push(...variance.columns.map(() => offsets.length));
    offsets.push(held.map((scale) => 2 * Math.log(scale)));
  }
  return { offsets, columns, predictorOf };
}
