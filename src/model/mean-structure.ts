import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { buildDesign } from "../formula/design.js";
import { isNamedNumber } from "../formula/evaluate.js";
import { errorAt, type Expression, placesOfNames } from "../formula/syntax.js";
import { combine, mean, rootMeanSquare } from "../numeric/vector.js";
import { didYouMean, listed } from "../wording.js";
import { FAMILIES } from "./families/index.js";
import { LINKS } from "./families/links.js";
import { compileMean, type Mean } from "./nonlinear/compile.js";
import { CURVES } from "./nonlinear/curves.js";
import { parameterFormulas } from "./nonlinear/parameters.js";
import { selfStart } from "./nonlinear/self-start.js";
import { parameterUnits } from "./nonlinear/units.js";
import type { Specification } from "./options.js";
import type { Predictor } from "./predictor.js";
import type { Response } from "./response.js";
import { residualSpread } from "./scaling.js";
import { withFirstThreshold } from "./thresholds.js";

/** The right side of a formula, parsed but not yet evaluated on any rows. */
export interface MeanStructure {
  /** The names of the nonlinear parameters; none in a linear model. */
  readonly parameters: readonly string[];
  /** All the expressions that refer to columns. */
  readonly expressions: readonly Expression[];
  readonly mean: Mean;
  /** `built` holds predictors for the same rows, whose designs are reused. */
  predictors(
    table: Table,
    response: Response,
    built: readonly Predictor[],
  ): Predictor[];
}

export function readMeanStructure(
  right: Expression,
  specification: Specification,
  data: Table,
): MeanStructure {
  const { start, param } = specification;
  const nonlinear =
    Object.keys(start).length > 0 || selfStart(right) !== undefined;
  if (nonlinear) return nonlinearStructure(right, specification, data);
  if (right.kind === "call" && right.name.startsWith("SS")) {
    throw errorAt(
      right,
      `${right.name}() is not among the self-starting curves, ${listed([...CURVES.keys()])}. Write the curve out, and give --start.`,
    );
  }
  if (param.length > 0) {
    throw new InputError(
      `--param needs --start, which names the parameters of a nonlinear formula, or one of the curves ${listed([...CURVES.keys()])}.`,
    );
  }
  // The link of ordered categories applies to each threshold, not to a mean.
  const ordered = FAMILIES[specification.family].support.kind === "categories";
  const instructions = ordered ? [] : LINKS[specification.link].inverse;
  return {
    parameters: [],
    expressions: [right],
    mean: {
      program: { parameters: 1, covariates: 0, instructions },
      covariates: [],
      covariatesOn: () => [],
    },
    predictors(table, response, built) {
      const { categories } = response;
      const coded =
        built.at(0)?.design ?? buildDesign(right, table, specification.coding);
      const design = categories ? withFirstThreshold(coded, categories) : coded;
      const unit = linearUnit(specification, design, response);
      return [{ name: undefined, design, independent: true, unit, start: 0 }];
    },
  };
}

/** The scale of the linear predictor: 1, unless it has the response's units. */
function linearUnit(
  { link }: Specification,
  design: Predictor["design"],
  response: Response,
): number {
  const { name, values } = response;
  if (link === "inverse") return 1 / mean(values);
  if (link !== "identity") return 1;
  const shifted = design.offset
    ? combine(values, [design.offset], [-1])
    : values;
  const spread = residualSpread(shifted, design.fixed.values);
  if (spread > 1e-13 * rootMeanSquare(values)) return spread;
  throw new InputError(
    `The fixed terms fit "${name}" exactly, which leaves no variance to estimate.`,
  );
}

function nonlinearStructure(
  right: Expression,
  specification: Specification,
  data: Table,
): MeanStructure {
  const given = new Map(Object.entries(specification.start));
  const curve = selfStart(right);
  const parameters = curve?.parameters ?? [...given.keys()];
  checkNames(right, [...new Set([...parameters, ...given.keys()])], data);
  const formulas = parameterFormulas(parameters, specification.param);
  const mean = compileMean(curve?.mean ?? right, parameters);
  return {
    parameters,
    expressions: [right, ...formulas.map((formula) => formula.right)],
    mean,
    predictors(table, { values }, built) {
      const found = parameters.every((name) => given.has(name))
        ? []
        : curve?.start(table, values);
      const starts = parameters.map(
        (name, i) => given.get(name) ?? found?.[i] ?? NaN,
      );
      const units = parameterUnits(
        {
          program: mean.program,
          covariates: mean.covariatesOn(table),
          predictors: starts.map((start) =>
            new Float64Array(table.rowCount).fill(start),
          ),
          names: parameters,
          table,
        },
        values,
      );
      return formulas.map(({ right: terms, independent }, i) => ({
        name: parameters[i],
        design:
          built.at(i)?.design ??
          buildDesign(terms, table, specification.coding),
        independent,
        unit: units[i],
        start: starts[i],
      }));
    },
  };
}

function checkNames(
  right: Expression,
  parameters: readonly string[],
  data: Table,
): void {
  const places = placesOfNames(right);
  const used = [...places.keys()];
  const unknown = used.find(
    (name) =>
      !parameters.includes(name) && !data.has(name) && !isNamedNumber(name),
  );
  if (unknown !== undefined) {
    throw errorAt(
      places.get(unknown) ?? right,
      `"${unknown}" is neither a column nor a parameter named in --start.` +
        didYouMean(unknown, [...parameters, ...data.names]),
    );
  }
  for (const name of parameters) {
    if (!used.includes(name)) {
      throw new InputError(
        `--start names "${name}", which is not in the formula.${didYouMean(name, used)}`,
      );
    }
    if (data.has(name)) {
      throw new InputError(
        `"${name}" is both a parameter and a column. Give the parameter another name.`,
      );
    }
  }
}
