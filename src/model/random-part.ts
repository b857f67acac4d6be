import type { PredictorColumns } from "../../bindings/inputs.js";
import type { Factor } from "../data/factor.js";
import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { flatMap } from "../flat-map.js";
import type { Expression } from "../formula/syntax.js";
import {
  blockDiagonal,
  gram,
  type Matrix,
  multiply,
  scaled,
} from "../numeric/matrix.js";
import { range } from "../numeric/vector.js";
import { type Block, collectBlocks, type Effect, effectsOf } from "./blocks.js";
import {
  type Parameterisation,
  choleskyParameterisation,
  type Entry,
  heldParameterisation,
  listElements,
} from "./covariance.js";
import { createDistribution } from "./distributions/index.js";
import type {
  Component,
  EffectDistribution,
} from "./distributions/distribution.js";
import type { Specification } from "./options.js";
import type { Predictor } from "./predictor.js";
import { orthogonalise, type Scaled } from "./scaling.js";
import { VarianceModel } from "./variance-model.js";

/** The parameters α of the random part, split by their roles. */
export interface RandomParameters {
  readonly covariance: number[];
  readonly shape: number[];
  readonly variance: number[];
}

/**
 * The random effects: their scaled columns, their distribution and its
 * parameters.
 */
export class RandomPart implements PredictorColumns {
  readonly blocks: readonly Block[];
  /** The effects of all blocks, in the order of `columns`. */
  readonly effects: readonly Effect[];
  /** Whether all effects vary over one factor, so that clusters are independent. */
  readonly oneFactor: boolean;
  readonly columns: readonly Float64Array[];
  readonly predictorOf: readonly number[];
  /**
   * The effects in the user's units are `transform` times the internal effects.
   */
  readonly transform: Matrix;
  readonly parameterisation: Parameterisation;
  readonly distribution: EffectDistribution;
  readonly variance: VarianceModel | undefined;
  /** The entries of a component's [factor shift] that can differ from 0. */
  readonly entries: readonly Entry[];
  /** The names of the free parameters on their natural scale. */
  readonly names: readonly string[];
  readonly holdable: readonly string[];

  constructor(
    predictors: readonly Predictor[],
    table: Table,
    held: ReadonlyMap<string, number>,
    { random, coding }: Specification,
    varianceTerms: Expression | undefined,
  ) {
    const blocks = collectBlocks(predictors, ({ design }) => design.random);
    requireGroups(blocks, predictors[0], table);
    const elements = listElements(blocks);
    const anyHeld = elements.some(({ name }) => held.has(name));
    const parts = flatMap(blocks, (block) =>
      scaleBlock(block, predictors, anyHeld),
    );
    this.blocks = blocks;
    this.effects = effectsOf(blocks);
    this.oneFactor = blocks.every(({ group }) => group === blocks[0].group);
    this.columns = flatMap(parts, ({ columns }) => columns);
    this.predictorOf = flatMap(blocks, ({ predictorOf }) => predictorOf);
    this.transform = blockDiagonal(parts.map(({ transform }) => transform));
    this.parameterisation = anyHeld
      ? heldParameterisation(
          elements,
          held,
          this.transform.map((row, i) => row[i]),
        )
      : choleskyParameterisation(elements, this.dimension);
    this.distribution = createDistribution(
      random,
      this.effects.map(({ term }) => term),
      blocks[0].group,
    );
    this.variance =
      varianceTerms &&
      new VarianceModel(
        varianceTerms,
        coding,
        table,
        blocks[0],
        held,
        !anyHeld,
      );
    this.entries = listEntries(
      elements.map(({ entry }) => entry),
      this.distribution,
      this.dimension,
    );
    this.names = [
      ...this.parameterisation.free.map(({ name }) => name),
      ...this.distribution.names,
      ...(this.variance?.names ?? []),
    ];
    this.holdable = [
      ...elements.map(({ name }) => name),
      ...(this.variance?.allNames ?? []),
    ];
  }

  /** The first grouping factor, whose levels are the clusters. */
  get clusters(): Factor {
    return this.blocks[0].factor;
  }

  get clusterCount(): number {
    return this.clusters.levels.length;
  }

  /** The number of rows in each cluster. */
  clusterSizes(): Int32Array {
    const { codes, levels } = this.clusters;
    const sizes = new Int32Array(levels.length);
    for (let row = 0, n = codes.length; row < n; row++) sizes[codes[row]]++;
    return sizes;
  }

  /** The number of random effects that act on one row. */
  get dimension(): number {
    return this.columns.length;
  }

  /** Whether α is just the entries of Λ for a normal distribution. */
  get direct(): boolean {
    return (
      this.parameterisation.direct &&
      this.distribution.kind === "normal" &&
      !this.variance
    );
  }

  split(alpha: readonly number[]): RandomParameters {
    const shapeStart = this.parameterisation.free.length;
    const shapeEnd = shapeStart + this.distribution.names.length;
    return {
      covariance: alpha.slice(0, shapeStart),
      shape: alpha.slice(shapeStart, shapeEnd),
      variance: alpha.slice(shapeEnd),
    };
  }

  /** Λ, for the internal effects. */
  factor(alpha: readonly number[]): Matrix {
    return this.parameterisation.factor(alpha);
  }

  /** A copy with another distribution, which must have the same parameters. */
  withDistribution(distribution: EffectDistribution): RandomPart {
    const copy = Object.create(RandomPart.prototype) as RandomPart;
    return Object.assign(copy, this, { distribution });
  }

  components(alpha: readonly number[]): Component[] {
    return this.distribution.components(
      this.split(alpha).shape,
      this.factor(alpha),
    );
  }

  /**
   * Each row's multiplier of the effects, if their variance depends on
   * covariates.
   */
  scales(alpha: readonly number[], table?: Table): Float64Array | undefined {
    return this.variance?.scales(this.split(alpha).variance, table);
  }

  /**
   * The matrix that converts the components' effects to the user's units, where
   * the variance covariates are 0.
   */
  toUser(alpha: readonly number[]): Matrix {
    if (!this.variance) return this.transform;
    return scaled(
      this.transform,
      this.variance.baseline(this.split(alpha).variance),
    );
  }

  natural(alpha: readonly number[]): number[] {
    const { shape, variance } = this.split(alpha);
    const toUser = this.toUser(alpha);
    const covariance = gram(multiply(toUser, this.factor(alpha)));
    return [
      ...this.parameterisation.free.map(
        ({ entry: [i, j] }) => covariance[i][j],
      ),
      ...this.distribution.natural(shape, toUser),
      ...(this.variance?.natural(variance) ?? []),
    ];
  }
}

function requireGroups(
  blocks: readonly Block[],
  { name }: Predictor,
  table: Table,
): void {
  if (blocks.length === 0) {
    const example = name ? `--param "${name} ~ 1` : '"y ~ x';
    throw new InputError(
      `The model has no random effect. Add one, as in ${example} + (1 | group)".`,
    );
  }
  for (const { group, factor } of blocks) {
    if (factor.levels.length > 1) continue;
    throw new InputError(
      `"${group}" has only one cluster: it is "${factor.levels[0]}" in every row, from ${table.describeSpan()}. A random effect needs at least two.`,
    );
  }
}

/**
 * Orthogonalises the columns that belong to the same predictor. With
 * `separately` each column is only rescaled, so that a held variance or
 * covariance keeps its meaning.
 */
function scaleBlock(
  block: Block,
  predictors: readonly Predictor[],
  separately: boolean,
): Scaled[] {
  const indices = range(block.names.length);
  const runs = separately
    ? indices.map((i) => [i])
    : [...new Set(block.predictorOf)].map((predictor) =>
        indices.filter((i) => block.predictorOf[i] === predictor),
      );
  return runs.map((run) => {
    const { unit } = predictors[block.predictorOf[run[0]]];
    const part = orthogonalise(
      run.map((i) => block.values[i]),
      unit,
    );
    const aliased = run.find((_, k) => !part.kept.includes(k));
    if (aliased === undefined) return part;
    throw new InputError(
      `The random effect "${block.names[aliased]}" by "${block.group}" is 0 or a linear combination of the others, so its variance cannot be estimated.`,
    );
  });
}

function listEntries(
  allowed: readonly Entry[],
  distribution: EffectDistribution,
  dimension: number,
): readonly Entry[] {
  const shifts = range(dimension).map((row): Entry => [row, dimension]);
  if (distribution.kind === "mixture") return [...allowed, ...shifts];
  if (distribution.kind !== "snp") return allowed;
  // Standardising a tilted u can fill the whole lower triangle, across blocks.
  const triangle = flatMap(range(dimension), (row) =>
    range(row + 1).map((column): Entry => [row, column]),
  );
  return [...triangle, ...shifts];
}
