import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import type { Coding } from "../formula/contrasts.js";
import { buildDesign, type Design } from "../formula/design.js";
import { errorAt, type Expression } from "../formula/syntax.js";
import { combine, dot, mean, standardDeviation } from "../numeric/vector.js";
import type { Block } from "./blocks.js";
import { orthogonalise } from "./scaling.js";

/**
 * Multiplies a cluster's covariance matrix by exp(ψ'δ), for cluster-level
 * covariates ψ. Internally each ψ is standardised.
 */
export class VarianceModel {
  readonly allNames: readonly string[];
  readonly names: readonly string[];
  /** The standardised ψ in each row, for the free coefficients. */
  readonly columns: readonly Float64Array[];
  /** The same for all coefficients, including those that are held. */
  readonly standardised: readonly Float64Array[];
  readonly design: Design;
  private readonly free: readonly number[];
  private readonly centres: readonly number[];
  private readonly sds: readonly number[];

  /**
   * `centred` must be false if an element of Σ, the covariance at ψ = 0, is
   * held.
   */
  constructor(
    right: Expression,
    coding: Coding,
    table: Table,
    block: Block,
    private readonly held: ReadonlyMap<string, number>,
    centred: boolean,
  ) {
    this.design = buildDesign(right, table, coding);
    const { fixed, random, offset } = this.design;
    const usable = fixed.names[0] === "(Intercept)" && fixed.names.length > 1;
    if (!usable || random.length > 0 || offset) {
      throw errorAt(
        right,
        "--random-variance takes fixed terms with an intercept, such as ~ treatment.",
      );
    }
    const { kept } = orthogonalise(fixed.values, 1);
    const aliased = fixed.names.find((_, i) => !kept.includes(i));
    if (aliased) {
      throw new InputError(
        `In --random-variance, "${aliased}" is a linear combination of earlier terms.`,
      );
    }
    const values = fixed.values.slice(1);
    const terms = fixed.names.slice(1);
    terms.forEach((term, i) =>
      requireClusterLevel(term, values[i], block, table),
    );
    this.allNames = terms.map((term) => `logvar(${term} | ${block.group})`);
    this.free = [...terms.keys()].filter((i) => !held.has(this.allNames[i]));
    this.names = this.free.map((i) => this.allNames[i]);
    this.centres = values.map((column) => (centred ? mean(column) : 0));
    this.sds = values.map(standardDeviation);
    this.standardised = this.standardise(values);
    this.columns = this.free.map((i) => this.standardised[i]);
  }

  /** δ in the user's units, held values included. */
  private coefficients(free: readonly number[]): number[] {
    return this.allNames.map(
      (name, i) =>
        this.held.get(name) ?? free[this.free.indexOf(i)] / this.sds[i],
    );
  }

  natural(free: readonly number[]): number[] {
    return this.free.map((term, i) => free[i] / this.sds[term]);
  }

  /** The multiplier of the SDs at ψ = 0. */
  baseline(free: readonly number[]): number {
    return Math.exp(-dot(this.centres, this.coefficients(free)) / 2);
  }

  /**
   * The multiplier of the SDs in each row of `table`, or of the fitted data.
   */
  scales(free: readonly number[], table?: Table): Float64Array {
    const columns = table
      ? this.standardise(this.design.fixedOn(table).fixed.values.slice(1))
      : this.standardised;
    const halves = this.coefficients(free).map(
      (delta, i) => (delta * this.sds[i]) / 2,
    );
    return combine(new Float64Array(columns[0].length), columns, halves).map(
      Math.exp,
    );
  }

  private standardise(values: readonly Float64Array[]): Float64Array[] {
    return values.map((column, i) =>
      column.map((value) => (value - this.centres[i]) / this.sds[i]),
    );
  }
}

function requireClusterLevel(
  term: string,
  values: Float64Array,
  block: Block,
  table: Table,
): void {
  const { codes, levels } = block.factor;
  const first = new Float64Array(levels.length).fill(NaN);
  values.forEach((value, row) => {
    if (Number.isNaN(first[codes[row]])) first[codes[row]] = value;
    if (first[codes[row]] === value) return;
    throw new InputError(
      `--random-variance needs terms that are constant within "${block.group}", but "${term}" changes in ${table.describeRow(row)}.`,
    );
  });
}
