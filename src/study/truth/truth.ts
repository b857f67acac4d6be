// The true model of a scenario, and data drawn from it.
import type { Instruction, Program } from "../../../bindings/inputs.js";
import { averageMeans } from "../../../bindings/means.js";
import type { Table } from "../../data/table.js";
import { FitError } from "../../errors.js";
import { evaluateNumbers } from "../../formula/evaluate.js";
import { parseExpression } from "../../formula/parse.js";
import { namesIn } from "../../formula/syntax.js";
import { type Conditional, drawAround } from "../../model/conditional.js";
import { FAMILIES, type FamilyName } from "../../model/families/index.js";
import { type LinkName, LINKS } from "../../model/families/links.js";
import { compileMean, type Mean } from "../../model/nonlinear/compile.js";
import { specify } from "../../model/options.js";
import { seriesWithin } from "../../model/series.js";
import type { Random } from "../../numeric/random.js";
import { at, refuseAt } from "../scenario/place.js";
import type { Checked } from "../scenario/schema.js";
import { CLUSTER, reserveName, RESPONSE } from "./design.js";
import { drawEffects, type Effects, readEffects } from "./effects.js";

export class Truth {
  readonly family: FamilyName;
  readonly link: LinkName;
  readonly effects: Effects;
  /** The linear predictor, compiled as a function of the random effects. */
  readonly predictor: Mean;
  /** The mean: the predictor followed by the inverse link. */
  readonly mean: Program;
  private readonly given: Checked["truth"];

  constructor({ truth, fit }: Checked) {
    const fitted = at("fit", () => specify(fit));
    this.given = truth;
    this.family = truth.family ?? fitted.family;
    const link =
      truth.link ?? (this.family === fitted.family ? fitted.link : undefined);
    this.link = at("truth.link", () =>
      specify({ formula: "", family: this.family, link }),
    ).link;
    this.effects = readEffects(truth.effects);
    this.predictor = readPredictor(truth);
    this.mean = followedBy(this.predictor.program, LINKS[this.link].inverse);
    checkFamily(this.family, truth);
  }

  /**
   * Evaluates in each row the parts of the predictor that contain no random
   * effect.
   */
  covariates(design: Table): Float64Array[] {
    const { constants, effects } = this.given;
    const names = new Set(design.names);
    let table = design;
    for (const [name, value] of Object.entries(constants)) {
      reserveName(names, name, `truth.constants.${name}`);
      table = table.with(name, new Float64Array(table.rowCount).fill(value));
    }
    for (const name of Object.keys(effects)) {
      reserveName(names, name, `truth.effects.${name}`);
    }
    return at("truth.predictor", () =>
      this.predictor.covariates.map((part) => evaluateNumbers(part, table)),
    );
  }

  trials(design: Table): Float64Array {
    const { trials = 1 } = this.given;
    if (typeof trials === "number") {
      return new Float64Array(design.rowCount).fill(trials);
    }
    const counts = at("truth.trials", () => design.numbers(trials));
    if (counts.every((n) => Number.isInteger(n) && n >= 0)) return counts;
    return refuseAt("truth.trials", `"${trials}" must hold counts.`);
  }

  /** Returns the design with a simulated response. */
  draw(design: Table, random: Random): Table {
    const { means } = averageMeans({
      program: this.mean,
      covariates: this.covariates(design),
      predictors: drawEffects(this.effects, design, random),
    });
    const family = FAMILIES[this.family];
    const least = family.support.kind === "positive" ? 0 : -Infinity;
    if (!means.every((mean) => mean > least && mean < Infinity)) {
      throw new FitError(
        `A true mean is outside the ${this.family} family's range.`,
      );
    }
    const { residual } = this.given;
    const [dispersion] = family.parameters;
    const everyRow = (value: number): Float64Array => means.map(() => value);
    const conditional: Conditional = {
      family,
      link: LINKS[this.link],
      trials: this.trials(design),
      precisions:
        dispersion &&
        everyRow((residual[dispersion.key] ?? 1) ** dispersion.power),
      df: residual.df,
      power: residual.power,
      serial: residual.ar1
        ? {
            ...seriesWithin(design.factor(CLUSTER)),
            correlations: everyRow(residual.ar1),
          }
        : undefined,
    };
    return design.with(RESPONSE, drawAround(means, conditional, random));
  }
}

function readPredictor(truth: Checked["truth"]): Mean {
  const place = "truth.predictor";
  const expression = at(place, () => parseExpression(truth.predictor));
  const used = namesIn(expression);
  for (const part of ["effects", "constants"] as const) {
    const unused = Object.keys(truth[part]).find((x) => !used.includes(x));
    if (unused !== undefined) {
      refuseAt(`truth.${part}.${unused}`, `${place} does not use it.`);
    }
  }
  return at(place, () => compileMean(expression, Object.keys(truth.effects)));
}

/**
 * Appends instructions to a program. In them, slot 0 refers to the program's
 * result.
 */
function followedBy(program: Program, steps: readonly Instruction[]): Program {
  const { parameters, covariates, instructions } = program;
  const result = parameters + covariates + instructions.length - 1;
  const moved = steps.map(([operation, left, right]): Instruction =>
    right === undefined
      ? [operation, result + left]
      : [operation, result + left, result + right],
  );
  return { ...program, instructions: [...instructions, ...moved] };
}

function checkFamily(
  family: FamilyName,
  { residual, trials }: Checked["truth"],
): void {
  const { parameters, normal, support } = FAMILIES[family];
  const needed = parameters.map(({ key }) => key);
  const missing = needed.find((key) => residual[key] === undefined);
  if (missing) {
    refuseAt(`truth.residual.${missing}`, `the ${family} family needs it.`);
  }
  const allowed = [...needed, ...(normal ? ["power", "ar1"] : [])];
  const stray = Object.keys(residual).find((key) => !allowed.includes(key));
  if (stray) {
    refuseAt(`truth.residual.${stray}`, `the ${family} family has none.`);
  }
  if (trials !== undefined && support.kind !== "successes") {
    refuseAt("truth.trials", `the ${family} family has none.`);
  }
}
