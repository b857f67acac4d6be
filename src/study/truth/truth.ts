// The true model of a scenario, and data drawn from it.
import type { Instruction, Program } from "../../../bindings/inputs.js";
import { averageMeans } from "../../../bindings/means.js";
import type { Table } from "../../data/table.js";
import { FitError } from "../../errors.js";
import { evaluateNumbers } from "../../formula/evaluate.js";
import { parseExpression } from "../../formula/parse.js";
import { namesIn } from "../../formula/syntax.js";
import type { FamilyName } from "../../model/families/index.js";
import { type LinkName, LINKS } from "../../model/families/links.js";
import { compileMean, type Mean } from "../../model/nonlinear/compile.js";
import { specify } from "../../model/options.js";
import { drawAround } from "../../model/simulate.js";
import type { Random } from "../../numeric/random.js";
import { at, refuseAt } from "../scenario/place.js";
import type { CheckedScenario } from "../scenario/schema.js";
import { reserveName, RESPONSE } from "./design.js";
import { drawEffects, type Effects, readEffects } from "./effects.js";
import { TrueResponse } from "./response.js";

const PREDICTOR = "truth.predictor";

export class Truth {
  readonly family: FamilyName;
  readonly link: LinkName;
  readonly effects: Effects;
  /** The linear predictor, compiled as a function of the random effects. */
  readonly predictor: Mean;
  /** The mean: the predictor followed by the inverse link. */
  readonly mean: Program;
  private readonly response: TrueResponse;
  /** The effects that the predictor uses, in the order of its program. */
  private readonly inPredictor: readonly string[];
  private readonly given: CheckedScenario["truth"];

  constructor({ truth, fit }: CheckedScenario) {
    const fitted = at("fit", () => specify(fit));
    this.given = truth;
    this.family = truth.family ?? fitted.family;
    const link =
      truth.link ?? (this.family === fitted.family ? fitted.link : undefined);
    this.link = at("truth.link", () =>
      specify({ formula: "", family: this.family, link }),
    ).link;
    this.effects = readEffects(truth.effects);
    this.response = new TrueResponse(truth, this.family, this.link);
    const expression = at(PREDICTOR, () => parseExpression(truth.predictor));
    const used = namesIn(expression);
    refuseUnused(truth, [...used, ...this.response.names]);
    this.inPredictor = Object.keys(truth.effects).filter((name) =>
      used.includes(name),
    );
    if (this.inPredictor.length === 0) {
      refuseAt(PREDICTOR, "it needs an effect, whose sd may be 0.");
    }
    this.predictor = at(PREDICTOR, () =>
      compileMean(expression, this.inPredictor),
    );
    // Ordered categories compare the predictor itself with their thresholds.
    const inverse = truth.thresholds ? [] : LINKS[this.link].inverse;
    this.mean = followedBy(this.predictor.program, inverse);
  }

  /**
   * Evaluates in each row the parts of the predictor that contain no random
   * effect.
   */
  covariates(design: Table): Float64Array[] {
    const table = this.withConstants(design);
    return at(PREDICTOR, () =>
      this.predictor.covariates.map((part) => evaluateNumbers(part, table)),
    );
  }

  /** Returns the design with a simulated response. */
  draw(design: Table, random: Random): Table {
    const covariates = this.covariates(design);
    const table = drawEffects(this.effects, design, random).reduce(
      (known, values, i) => known.with(this.effects.sources[i].name, values),
      this.withConstants(design),
    );
    const { means } = averageMeans({
      program: this.mean,
      covariates,
      predictors: this.inPredictor.map((name) => table.numbers(name)),
    });
    const { kind } = this.response.family.support;
    const least = kind === "positive" ? 0 : -Infinity;
    if (!means.every((mean) => mean > least && mean < Infinity)) {
      throw new FitError(
        `A true mean is outside the ${this.family} family's range.`,
      );
    }
    const conditional = this.response.conditionalOn(table);
    return design.with(RESPONSE, drawAround(means, conditional, random));
  }

  private withConstants(design: Table): Table {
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
    return table;
  }
}

function refuseUnused(
  truth: CheckedScenario["truth"],
  used: readonly string[],
): void {
  for (const part of ["effects", "constants"] as const) {
    const unused = Object.keys(truth[part]).find((x) => !used.includes(x));
    if (unused !== undefined) {
      refuseAt(`truth.${part}.${unused}`, `${PREDICTOR} does not use it.`);
    }
  }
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
