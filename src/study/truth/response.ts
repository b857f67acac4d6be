// The true distribution of a row's response, given its mean.
import type { Table } from "../../data/table.js";
import { evaluateNumbers } from "../../formula/evaluate.js";
import { parseExpression } from "../../formula/parse.js";
import { type Expression, namesIn } from "../../formula/syntax.js";
import type { Conditional } from "../../model/conditional.js";
import {
  type Family,
  kernelFamily,
  type ZeroModel,
} from "../../model/families/family.js";
import { FAMILIES, type FamilyName } from "../../model/families/index.js";
import { type LinkName, LINKS } from "../../model/families/links.js";
import { takesZeroModel, withZeroModel } from "../../model/families/zeros.js";
import { seriesWithin } from "../../model/series.js";
import { constantColumn, multiplyRows, range } from "../../numeric/vector.js";
import { at, refuseAt } from "../scenario/place.js";
import type { CheckedScenario } from "../scenario/schema.js";
import { CLUSTER } from "./design.js";

type Given = CheckedScenario["truth"];

/** The keys of a truth, besides the predictor, that hold arithmetic. */
const ARITHMETIC = [
  "dispersion",
  "zeroInflation",
  "hurdle",
  "weights",
  "time",
] as const;

type ArithmeticKey = (typeof ARITHMETIC)[number];

export class TrueResponse {
  /** The family, with its wrapper for zeros. */
  readonly family: Family;
  private readonly expressions = new Map<ArithmeticKey, Expression>();

  constructor(
    private readonly given: Given,
    name: FamilyName,
    private readonly link: LinkName,
  ) {
    checkKeys(name, given);
    const zeroModel = zeroModelOf(given);
    const family = FAMILIES[name];
    this.family = zeroModel ? withZeroModel(family, zeroModel) : family;
    for (const key of ARITHMETIC) {
      if (given[key] === undefined) continue;
      const parsed = at(`truth.${key}`, () => parseExpression(`${given[key]}`));
      this.expressions.set(key, parsed);
    }
  }

  /** The columns, constants and effects that its arithmetic refers to. */
  get names(): string[] {
    return [...this.expressions.values()].flatMap(namesIn);
  }

  /** `table` has a column for each of `names`. */
  conditionalOn(table: Table): Conditional {
    const { residual, thresholds } = this.given;
    const zeroLogits =
      this.evaluate("zeroInflation", table) ?? this.evaluate("hurdle", table);
    return {
      family: this.family,
      link: LINKS[this.link],
      density: kernelFamily(this.family, this.link),
      trials: this.trials(table),
      precisions: this.precisions(table),
      zeroChances: zeroLogits?.map(LINKS.logit.invert),
      df: residual.df,
      scores: thresholds && range(thresholds.length + 1).map((k) => k + 1),
      thresholds,
      power: residual.power,
      serial: this.serial(table),
    };
  }

  private evaluate(key: ArithmeticKey, table: Table): Float64Array | undefined {
    const expression = this.expressions.get(key);
    return (
      expression && at(`truth.${key}`, () => evaluateNumbers(expression, table))
    );
  }

  private trials(table: Table): Float64Array {
    const { trials = 1 } = this.given;
    if (typeof trials === "number") {
      return new Float64Array(table.rowCount).fill(trials);
    }
    const counts = at("truth.trials", () => table.numbers(trials));
    if (counts.every((n) => Number.isInteger(n) && n >= 0)) return counts;
    return refuseAt("truth.trials", `"${trials}" must hold counts.`);
  }

  private precisions(table: Table): Float64Array | undefined {
    const parameter = this.family.parameters.at(0);
    if (!parameter) return undefined;
    const baseline = this.given.residual[parameter.key] ?? 1;
    const logFactors =
      this.evaluate("dispersion", table) ?? constantColumn(0, table.rowCount);
    const precisions = logFactors.map(
      (logFactor) => (baseline * Math.exp(logFactor)) ** parameter.power,
    );
    if (!precisions.every((value) => value > 0 && value < Infinity)) {
      refuseAt("truth.dispersion", `it makes ${parameter.key} 0 or infinite.`);
    }
    const weights = this.evaluate("weights", table);
    if (weights?.some((weight) => weight <= 0)) {
      refuseAt("truth.weights", "every weight must be above 0.");
    }
    return weights ? multiplyRows(precisions, weights) : precisions;
  }

  private serial(table: Table): Conditional["serial"] {
    const { ar1 } = this.given.residual;
    if (!ar1) return undefined;
    const times = this.evaluate("time", table) ?? table.numbers("j");
    const order = Int32Array.from(times.keys());
    // Without a time, the rows are drawn in the order in which they stand.
    if (this.expressions.has("time")) order.sort((a, b) => times[a] - times[b]);
    const series = seriesWithin(table.factor(CLUSTER), order);
    const correlations = times.map((time, row) => {
      const before = series.previous[row];
      if (before < 0) return 0;
      if (time === times[before]) {
        refuseAt("truth.time", `it is ${time} in two rows of one cluster.`);
      }
      return ar1 ** (time - times[before]);
    });
    return { ...series, correlations };
  }
}

function zeroModelOf({ zeroInflation, hurdle }: Given): ZeroModel | undefined {
  if (hurdle === undefined) {
    return zeroInflation === undefined ? undefined : "inflation";
  }
  if (zeroInflation === undefined) return "hurdle";
  return refuseAt("truth.hurdle", "give it or zeroInflation, not both.");
}

/** Refuses a key that the family needs and lacks, or has no use for. */
function checkKeys(name: FamilyName, given: Given): void {
  const family = FAMILIES[name];
  const { parameters, normal, support } = family;
  const { residual, dispersion, thresholds, time } = given;
  const needs = (key: string): never =>
    refuseAt(`truth.${key}`, `the ${name} family needs it.`);
  const hasNone = (key: string): never =>
    refuseAt(`truth.${key}`, `the ${name} family has none.`);

  const keys = parameters.map(({ key }) => key);
  // A dispersion predictor can carry its own intercept.
  for (const key of keys.slice(dispersion === undefined ? 0 : 1)) {
    if (residual[key] === undefined) needs(`residual.${key}`);
  }
  const allowed = [...keys, ...(normal ? ["power", "ar1"] : [])];
  for (const key of Object.keys(residual)) {
    if (!allowed.includes(key)) hasNone(`residual.${key}`);
  }
  const applies = {
    trials: support.kind === "successes",
    thresholds: support.kind === "categories",
    dispersion: parameters.length > 0,
    zeroInflation: takesZeroModel(family, "inflation"),
    hurdle: takesZeroModel(family, "hurdle"),
    weights: support.continuous,
    time: normal,
  };
  for (const key of Object.keys(applies) as (keyof typeof applies)[]) {
    if (given[key] !== undefined && !applies[key]) hasNone(key);
  }
  if (applies.thresholds && !thresholds) needs("thresholds");
  if (thresholds?.some((value, i) => value <= thresholds[i - 1])) {
    refuseAt("truth.thresholds", "each must be above the one before.");
  }
  if (time !== undefined && !(Number(residual.ar1) >= 0)) {
    refuseAt("truth.residual.ar1", "truth.time needs it, and not below 0.");
  }
}
