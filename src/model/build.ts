// From data and options to a model.
import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { usedColumns } from "../formula/frame.js";
import { parseFormula, parseTerms } from "../formula/parse.js";
import { errorAt, type Expression, namesIn } from "../formula/syntax.js";
import { didYouMean } from "../wording.js";
import { FAMILIES } from "./families/index.js";
import { buildFixedPart } from "./fixed-part.js";
import { type MeanStructure, readMeanStructure } from "./mean-structure.js";
import type { Model } from "./model.js";
import { type FitOptions, type Specification, specify } from "./options.js";
import { RandomPart } from "./random-part.js";
import { ResidualPart } from "./residual-part.js";
import { buildFrame } from "./response.js";
import { refuseUnsupported } from "./support.js";

interface Formulas {
  readonly left: Expression;
  readonly structure: MeanStructure;
  readonly varianceTerms: Expression | undefined;
  /** Everything but the response that refers to columns. */
  readonly expressions: readonly Expression[];
}

function readFormulas(data: Table, specification: Specification): Formulas {
  const { left, right } = parseFormula(specification.formula);
  if (!left) {
    throw errorAt(
      right,
      'The formula needs a response, as in "y ~ x + (1 | group)".',
    );
  }
  const structure = readMeanStructure(right, specification, data);
  const { randomVariance } = specification;
  const varianceTerms =
    randomVariance === undefined
      ? undefined
      : parseTerms("random-variance", String(randomVariance));
  const expressions = [
    ...structure.expressions,
    ...(varianceTerms ? [varianceTerms] : []),
  ];
  return { left, structure, varianceTerms, expressions };
}

/** The columns that a model would read. One that is not there is an error. */
export function modelColumns(
  data: Table,
  specification: Specification,
): string[] {
  const { left, structure, expressions } = readFormulas(data, specification);
  return usedColumns(data, [left, ...expressions], structure.parameters);
}

/**
 * `sibling` is a model of another response with the same options and covariates.
 * Where the two use the same rows, its design is not built again.
 */
export function buildModel(
  data: Table,
  options: FitOptions,
  sibling?: Model,
): Model {
  const specification = specify(options);
  const { left, structure, varianceTerms, expressions } = readFormulas(
    data,
    specification,
  );
  const { parameters, mean } = structure;
  const { table, response, notes } = buildFrame(
    data,
    specification.family,
    left,
    expressions,
    parameters,
  );

  const held = new Map(Object.entries(specification.hold));
  const built =
    sibling && haveSameRows(sibling.table, table) ? sibling.predictors : [];
  const predictors = structure.predictors(table, response, built);
  const fixed = buildFixedPart(predictors, held, table.rowCount);
  const model: Model = {
    specification,
    family: FAMILIES[specification.family],
    table,
    columnNames: [...new Set([left, ...expressions].flatMap(namesIn))].filter(
      (name) => data.has(name),
    ),
    response,
    held,
    nonlinear: parameters.length > 0,
    predictors,
    mean,
    covariates: mean.covariatesOn(table),
    fixed,
    residual: new ResidualPart(specification, held, response.values),
    random: new RandomPart(
      predictors,
      table,
      held,
      specification,
      varianceTerms,
    ),
    notes: [
      ...notes,
      ...predictors.flatMap(({ design }) => design.notes),
      ...fixed.notes,
    ],
  };
  refuseUnknownHolds(model);
  refuseUnsupported(model);
  return model;
}

function haveSameRows(a: Table, b: Table): boolean {
  if (a.rowCount !== b.rowCount) return false;
  for (let row = 0; row < a.rowCount; row++) {
    if (a.sourceRow(row) !== b.sourceRow(row)) return false;
  }
  return true;
}

function refuseUnknownHolds({ held, fixed, residual, random }: Model): void {
  const known = [...fixed.allNames, ...residual.allNames, ...random.holdable];
  for (const name of held.keys()) {
    if (known.includes(name)) continue;
    throw new InputError(
      `"${name}" is not a parameter that can be held.` +
        (didYouMean(name, known) || ` Those are: ${known.join("; ")}.`),
    );
  }
}
