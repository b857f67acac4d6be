// Predictors that no random effect enters, such as the log precision.
import { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import type { Design } from "../formula/design.js";
import type { Note } from "../note.js";
import { apply } from "../numeric/matrix.js";
import {
  combine,
  constantColumn,
  maximum,
  minimum,
} from "../numeric/vector.js";
import type { Limit, ParameterKey } from "./families/family.js";
import {
  buildFixedPart,
  type CodedTerms,
  fixedColumnsOn,
  type FixedPart,
  type FixedTerms,
} from "./fixed-part.js";
import { regress } from "./scaling.js";

/** How an auxiliary predictor, which has no bounds, is named and reported. */
export interface Scale {
  /** What it predicts: a field of `fit.residual`, or the chance of a zero. */
  readonly key: ParameterKey | "power" | "ar1" | "zero";
  /** The name of a term's coefficient among the estimates. */
  name(term: string): string;
  /** The predictor is this times the quantity that the user's formula describes. */
  readonly factor: number;
  /** The intercept is reported through this function; `internal` is its inverse. */
  natural(intercept: number): number;
  internal(value: number): number;
  /** What remains if the predictor runs to infinity, with this sign. */
  readonly limit?: Limit & { readonly sign: 1 | -1 };
}

export const INTERCEPT = "(Intercept)";

function interceptOn(table: Table): CodedTerms {
  const values = [constantColumn(1, table.rowCount)];
  return { fixed: { names: [INTERCEPT], values }, offset: undefined };
}

export class AuxiliaryPredictor {
  /** The terms of its formula that are not aliased, whether free or held. */
  readonly terms: readonly string[];
  /** The names of the free coefficients. */
  readonly names: readonly string[];
  /** The columns of the free coefficients, orthogonal and with a mean square of 1. */
  readonly columns: readonly Float64Array[];
  readonly offset: Float64Array;
  /** Whether it has the same value in every row. */
  readonly isConstant: boolean;
  readonly notes: readonly Note[];
  private readonly part: FixedPart;
  private readonly source: FixedTerms;
  /** The predictor's held coefficients, by term. */
  private readonly held = new Map<string, number>();

  /** Without a `design` there is only an intercept. `known` is a further offset. */
  constructor(
    readonly scale: Scale,
    table: Table,
    held: ReadonlyMap<string, number>,
    design?: Design,
    known?: Float64Array,
  ) {
    const scaled = ({ fixed, offset }: CodedTerms): CodedTerms => ({
      fixed,
      offset: offset?.map((value) => scale.factor * value),
    });
    const coded = design ? scaled(design) : interceptOn(table);
    const fixedOn = design
      ? (data: Table): CodedTerms => scaled(design.fixedOn(data))
      : interceptOn;
    for (const term of coded.fixed.names) {
      this.hold(term, held.get(scale.name(term)));
    }
    this.source = { name: undefined, unit: 1, design: { fixedOn, ...coded } };
    this.part = buildFixedPart(
      [this.source],
      this.held,
      table.rowCount,
      scale.name,
    );
    const [offset] = this.part.offsets;
    this.terms = this.part.allNames;
    this.names = this.part.names.map(scale.name);
    this.columns = this.part.columns;
    this.offset = known ? combine(offset, [known], [1]) : offset;
    this.isConstant = !design && !known;
    this.notes = [...(design?.notes ?? []), ...this.part.notes];
  }

  get allNames(): string[] {
    return this.terms.map(this.scale.name);
  }

  get hasFreeIntercept(): boolean {
    return this.part.names[0] === INTERCEPT;
  }

  /** Its value in each row. New data have no `known` offset. */
  values(phi: readonly number[], table?: Table): Float64Array {
    if (!table) return combine(this.offset, this.columns, phi);
    const { offsets, columns } = fixedColumnsOn(
      this.part,
      [this.source],
      this.held,
      table,
    );
    return combine(offsets[0], columns, phi);
  }

  /** Its least and its greatest value over the rows. */
  range(phi: readonly number[]): [number, number] {
    const values = this.isConstant
      ? [this.offset[0] + (phi[0] ?? 0)]
      : this.values(phi);
    return [minimum(values), maximum(values)];
  }

  /** The free coefficients that bring it nearest to one value in every row. */
  start(value: number): number[] {
    if (this.isConstant) return this.columns.map(() => value);
    return regress(
      this.offset.map((offset) => value - offset),
      this.columns,
    ).coefficients;
  }

  /** The free coefficients as they are reported, after adding `shift` to the intercept. */
  natural(phi: readonly number[], shift = 0): number[] {
    const { scale, part } = this;
    return apply(part.transform, phi).map((value, i) =>
      part.names[i] === INTERCEPT
        ? scale.natural(value + shift)
        : value / scale.factor,
    );
  }

  private hold(term: string, value: number | undefined): void {
    if (value === undefined) return;
    const { scale } = this;
    const internal =
      term === INTERCEPT ? scale.internal(value) : scale.factor * value;
    if (!Number.isFinite(internal)) {
      throw new InputError(
        `"${scale.name(term)}" cannot be held at ${value}, which is outside its range.`,
      );
    }
    this.held.set(term, internal);
  }
}
