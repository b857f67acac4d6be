import { InputError } from "../errors.js";
import type { FamilyParameter } from "./families/family.js";
import { FAMILIES } from "./families/index.js";
import type { Specification } from "./options.js";

/** The conditional density's own parameters; each model has some or none. */
export interface Residual {
  /** σ² of a Gaussian model. */
  variance?: number;
  /** θ of the negative binomial, whose variance is μ + μ²/θ. */
  theta?: number;
  /** Of the gamma family, whose variance is μ²/shape. */
  shape?: number;
  /** The error SD is σ |mean| to this power. */
  power?: number;
  /** The correlation of consecutive errors. */
  ar1?: number;
}

type Key = keyof Residual;

/** How a parameter's internal value, which has no bounds, gives its natural one. */
interface Transformation {
  readonly key: Key;
  readonly name: string;
  readonly natural: (internal: number) => number;
  readonly internal: (natural: number) => number;
}

function onLogScale({ key, symbol, power }: FamilyParameter): Transformation {
  return {
    key,
    name: `${symbol}(residual)`,
    natural: (internal) => Math.exp(internal / power),
    internal: (natural) => power * Math.log(natural),
  };
}

const POWER: Transformation = {
  key: "power",
  name: "power(residual)",
  natural: Number,
  internal: Number,
};
const AR1: Transformation = {
  key: "ar1",
  name: "ar1(residual)",
  natural: Math.tanh,
  internal: Math.atanh,
};

/** The kernel takes all of these parameters; the optimiser, the free ones. */
export class ResidualPart {
  readonly keys: readonly Key[];
  readonly allNames: readonly string[];
  /** The places of the free parameters among all. */
  readonly free: readonly number[];
  readonly names: readonly string[];
  /** Subtracted from log |mean|, to keep σ and the power nearly orthogonal. */
  readonly powerCentre: number | undefined;
  private readonly transformations: readonly Transformation[];
  private readonly held: readonly (number | undefined)[];

  constructor(
    specification: Specification,
    held: ReadonlyMap<string, number>,
    response: Float64Array,
  ) {
    const all = FAMILIES[specification.family].parameters.map(onLogScale);
    if (specification.variance === "power") all.push(POWER);
    if (specification.correlation === "ar1") all.push(AR1);
    const keys = all.map(({ key }) => key);
    this.transformations = all;
    this.keys = keys;
    this.allNames = all.map(({ name }) => name);
    this.held = all.map((each) => heldValue(each, held));
    this.free = [...keys.keys()].filter((i) => this.held[i] === undefined);
    this.names = this.free.map((i) => this.allNames[i]);
    if (keys.includes("power")) {
      this.powerCentre = this.held[0] === undefined ? meanLogSize(response) : 0;
    }
  }

  /** All internal values, from the free ones. */
  expand(free: readonly number[]): number[] {
    return this.held.map((value, i) => value ?? free[this.free.indexOf(i)]);
  }

  /** Every parameter on its natural scale. */
  describe(free: readonly number[]): Residual {
    const values = this.expand(free);
    if (this.powerCentre) values[0] += 2 * values[1] * this.powerCentre;
    return Object.fromEntries(
      this.transformations.map(({ key, natural }, i) => [
        key,
        natural(values[i]),
      ]),
    );
  }

  natural(free: readonly number[]): number[] {
    const all = Object.values(this.describe(free)) as number[];
    return this.free.map((i) => all[i]);
  }
}

function heldValue(
  { name, internal }: Transformation,
  held: ReadonlyMap<string, number>,
): number | undefined {
  const value = held.get(name);
  if (value === undefined) return undefined;
  if (Number.isFinite(internal(value))) return internal(value);
  throw new InputError(
    `"${name}" cannot be held at ${value}, which is outside its range.`,
  );
}

function meanLogSize(values: Float64Array): number {
  const sized = values.filter((value) => value !== 0);
  return (
    sized.reduce((total, value) => total + Math.log(Math.abs(value)), 0) /
    sized.length
  );
}
