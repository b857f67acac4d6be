// All that the distribution of a row depends on, apart from its linear predictor.
import type { KernelAuxiliary } from "../../bindings/inputs.js";
import { Table } from "../data/table.js";
import { flatMap } from "../flat-map.js";
import type { Design } from "../formula/design.js";
import { mean } from "../numeric/vector.js";
import { AuxiliaryPredictor, INTERCEPT, type Scale } from "./auxiliary.js";
import type { Family } from "./families/family.js";
import type { Specification } from "./options.js";
import type { Categories, Response } from "./response.js";
import {
  AR1_SCALE,
  CONTINUOUS_AR1_SCALE,
  logScale,
  POWER_SCALE,
  ZERO_SCALE,
} from "./scales.js";
import type { Series } from "./series.js";
import {
  thresholdLabels,
  thresholdName,
  thresholdsFrom,
} from "./thresholds.js";

/**
 * The family's own parameters; each model has some or none. With a dispersion
 * formula, they are those of a row whose terms are all 0 and whose weight is 1.
 */
export interface Residual {
  /** σ² of a Gaussian model. */
  variance?: number;
  /** θ of the negative binomial, whose variance is μ + μ²/θ. */
  theta?: number;
  /** φ of `nbinom1`, whose variance is μ (1 + φ). */
  phi?: number;
  /** Of the gamma family, whose variance is μ²/shape. */
  shape?: number;
  /** The sum of the two shapes of the beta and beta-binomial families. */
  precision?: number;
  /** The scale and the degrees of freedom of t errors. */
  scale?: number;
  df?: number;
  /** The error SD is σ |mean| to this power. */
  power?: number;
  /** The correlation of consecutive errors, or of errors one unit of time apart. */
  ar1?: number;
}

export interface ResidualInputs {
  readonly family: Family;
  readonly specification: Specification;
  readonly table: Table;
  readonly response: Response;
  readonly held: ReadonlyMap<string, number>;
  readonly dispersion: Design | undefined;
  readonly zero: Design | undefined;
  readonly series: Series | undefined;
}

/**
 * The auxiliary predictors, in the kernel's order: the family's parameters, and
 * then the chance of a zero, or the power and the correlation of normal errors.
 * Its parameters φ are their free coefficients, or the gaps between thresholds.
 */
export class ResidualPart {
  readonly predictors: readonly AuxiliaryPredictor[];
  /** The log precision, if the family has a dispersion parameter. */
  readonly dispersion: AuxiliaryPredictor | undefined;
  /** Where errors are correlated. */
  readonly series: Series | undefined;
  /** The names of the elements of φ. */
  readonly names: readonly string[];
  /** The same predictors, as the kernels take them. */
  readonly auxiliary: KernelAuxiliary;
  /** Subtracted from log |mean|, to keep σ and the power nearly orthogonal. */
  readonly powerCentre: number | undefined;
  private readonly categories: Categories | undefined;
  private readonly held: ReadonlyMap<string, number>;

  constructor(inputs: ResidualInputs) {
    const { family, specification, response } = inputs;
    const predictors = listPredictors(inputs);
    const { categories } = response;
    this.predictors = predictors;
    this.dispersion = family.parameters.length > 0 ? predictors[0] : undefined;
    this.series = inputs.series;
    this.categories = categories;
    this.held = inputs.held;
    this.names = [
      ...flatMap(predictors, ({ names }) => names),
      ...thresholdLabels(categories).slice(1).map(thresholdName),
    ];
    this.auxiliary = {
      offsets: predictors.map(({ offset }) => offset),
      columns: flatMap(predictors, ({ columns }) => columns),
      predictorOf: flatMap(predictors, ({ columns }, i) =>
        columns.map(() => i),
      ),
      categories: categories?.scores,
    };
    if (specification.variance === "power") {
      this.powerCentre = predictors[0].hasFreeIntercept
        ? meanLogSize(response.values)
        : 0;
    }
  }

  /** The coefficients that are free or held. Thresholds cannot be held. */
  get holdable(): string[] {
    return flatMap(this.predictors, ({ allNames }) => allNames);
  }

  predictorFor(key: Scale["key"]): AuxiliaryPredictor | undefined {
    return this.predictors.find(({ scale }) => scale.key === key);
  }

  /** The elements of φ that are one predictor's coefficients. */
  coefficientsOf(
    predictor: AuxiliaryPredictor,
    phi: readonly number[],
  ): number[] {
    const index = this.predictors.indexOf(predictor);
    return phi.filter((_, i) => this.auxiliary.predictorOf[i] === index);
  }

  /** φ as it is reported. Thresholds are still counted from the first. */
  natural(phi: readonly number[]): number[] {
    if (this.categories) return thresholdsFrom(phi).slice(1);
    const power = this.predictorFor("power");
    const exponent = power?.range(this.coefficientsOf(power, phi))[0] ?? 0;
    const shift = 2 * exponent * (this.powerCentre ?? 0);
    const natural: number[] = [];
    this.predictors.forEach((predictor, i) => {
      const coefficients = this.coefficientsOf(predictor, phi);
      natural.push(...predictor.natural(coefficients, i === 0 ? shift : 0));
    });
    return natural;
  }

  describe(phi: readonly number[]): Residual {
    const natural = this.natural(phi);
    return Object.fromEntries(
      this.predictors
        .filter(
          ({ scale, terms }) =>
            scale.key !== "zero" && terms.includes(INTERCEPT),
        )
        .map(({ scale }) => {
          const name = scale.name(INTERCEPT);
          return [
            scale.key,
            this.held.get(name) ?? natural[this.names.indexOf(name)],
          ];
        }),
    );
  }
}

function listPredictors(inputs: ResidualInputs): AuxiliaryPredictor[] {
  const {
    family,
    specification,
    table,
    response,
    held,
    dispersion,
    zero,
    series,
  } = inputs;
  const predictors: AuxiliaryPredictor[] = [];
  const add = (scale: Scale, design?: Design, known?: Float64Array): void => {
    predictors.push(new AuxiliaryPredictor(scale, table, held, design, known));
  };
  const [first, ...others] = family.parameters.map(logScale);
  // A weight multiplies the precision, so its logarithm is an offset.
  if (first) add(first, dispersion, response.weights?.map(Math.log));
  for (const scale of others) add(scale);
  if (zero) add(ZERO_SCALE, zero);
  if (specification.variance === "power") add(POWER_SCALE);
  if (series?.lags) {
    add(CONTINUOUS_AR1_SCALE, undefined, lagOffsets(series.lags));
  } else if (series) add(AR1_SCALE);
  return predictors;
}

/** Minus the log of each lag. A level's first row has none, and is given their mean. */
function lagOffsets(lags: Float64Array): Float64Array {
  const offsets = lags.map((lag) => -Math.log(lag));
  const typical = mean(offsets.filter((offset) => !Number.isNaN(offset)));
  return offsets.map((offset) => (Number.isNaN(offset) ? typical : offset));
}

function meanLogSize(values: Float64Array): number {
  return mean(
    values
      .filter((value) => value !== 0)
      .map((value) => Math.log(Math.abs(value))),
  );
}
