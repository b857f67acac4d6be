// From data and options to a model.
import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { flatMap } from "../flat-map.js";
import type { Coding } from "../formula/contrasts.js";
import { buildDesign, type Design } from "../formula/design.js";
import { usedColumns } from "../formula/frame.js";
import { parseColumn, parseFormula, parseTerms } from "../formula/parse.js";
import { errorAt, type Expression, namesIn } from "../formula/syntax.js";
import type { Note } from "../note.js";
import { didYouMean } from "../wording.js";
import { FAMILIES } from "./families/index.js";
import { buildFixedPart } from "./fixed-part.js";
import { type MeanStructure, readMeanStructure } from "./mean-structure.js";
import type { Model } from "./model.js";
import { type FitOptions, type Specification, specify } from "./options.js";
import { coefficientNames } from "./parameters.js";
import { RandomPart } from "./random-part.js";
import { ResidualPart } from "./residual-part.js";
import { buildFrame, type FrameInputs } from "./response.js";
import { buildSeries, parseTime } from "./series.js";
import { familyOf, refuseUnsupported } from "./support.js";

interface Formulas extends FrameInputs {
  readonly structure: MeanStructure;
  readonly varianceTerms: Expression | undefined;
  readonly dispersionTerms: Expression | undefined;
  readonly zeroTerms: Expression | undefined;
  readonly time: Expression | undefined;
}

function readFormulas(data: Table, specification: Specification): Formulas {
  const { left, right } = parseFormula(specification.formula);
  if (!left) {
    throw errorAt(
      right,
      'The formula needs a response, as in "y ~ x + (1 | group)".',
    );
  }
  const family = familyOf(specification);
  const structure = readMeanStructure(right, specification, data);
  const termsOf = (
    flag: string,
    text: string | undefined,
  ): Expression | undefined =>
    text === undefined ? undefined : parseTerms(flag, text);
  const {
    randomVariance,
    dispersion,
    zeroInflation,
    hurdle,
    weights,
    correlation,
  } = specification;
  const optional = {
    varianceTerms: termsOf("random-variance", randomVariance),
    dispersionTerms: termsOf("dispersion", dispersion),
    zeroTerms:
      termsOf("zero-inflation", zeroInflation) ?? termsOf("hurdle", hurdle),
    weights: weights === undefined ? undefined : parseColumn(weights, data),
    time: parseTime(correlation, data),
  };
  return {
    family,
    familyName: specification.family,
    left,
    structure,
    parameters: structure.parameters,
    expressions: [
      ...structure.expressions,
      ...Object.values(optional).filter((each) => each !== undefined),
    ],
    ...optional,
  };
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
  sibling?: Pick<Model, "table" | "predictors">,
): Model {
  const specification = specify(options);
  const formulas = readFormulas(data, specification);
  const { family, left, structure, expressions } = formulas;
  const { parameters, mean } = structure;
  const { table, response, notes } = buildFrame(data, formulas);

  const held = new Map(Object.entries(specification.hold));
  const built =
    sibling && haveSameRows(sibling.table, table) ? sibling.predictors : [];
  const predictors = structure.predictors(table, response, built);
  const fixed = buildFixedPart(predictors, held, table.rowCount);
  const random = new RandomPart(
    predictors,
    table,
    held,
    specification,
    formulas.varianceTerms,
  );
  const { coding, correlation } = specification;
  const residual = new ResidualPart({
    family,
    specification,
    table,
    response,
    held,
    dispersion: auxiliaryDesign(formulas.dispersionTerms, table, coding),
    zero: auxiliaryDesign(formulas.zeroTerms, table, coding),
    series:
      correlation === "independent"
        ? undefined
        : buildSeries(random.blocks, formulas.time, table),
  });
  const model: Model = {
    specification,
    family,
    table,
    columnNames: [...new Set(flatMap([left, ...expressions], namesIn))].filter(
      (name) => data.has(name),
    ),
    response,
    held,
    nonlinear: parameters.length > 0,
    predictors,
    mean,
    covariates: mean.covariatesOn(table),
    fixed,
    residual,
    random,
    notes: [
      ...notes,
      ...flatMap(predictors, ({ design }) => design.notes),
      ...fixed.notes,
      ...flatMap(residual.predictors, (predictor) => predictor.notes),
      ...(random.variance?.design.notes ?? []),
      ...linkNotes(options, specification),
    ],
  };
  refuseUnknownHolds(model);
  refuseUnsupported(model);
  return model;
}

function auxiliaryDesign(
  terms: Expression | undefined,
  table: Table,
  coding: Coding,
): Design | undefined {
  if (!terms) return undefined;
  const design = buildDesign(terms, table, coding);
  if (design.random.length > 0) {
    throw errorAt(
      terms,
      "The formulas of the dispersion and of zeros take no random effects. For a value in each level, give the factor as a fixed term.",
    );
  }
  // glmmTMB reads "~ 0" as no such part, and not as a predictor of 0.
  if (design.fixed.names.length === 0 && !design.offset) {
    throw errorAt(
      terms,
      'This formula has no terms. Write "~ 1" for one value in all rows, or leave the option out.',
    );
  }
  return design;
}

/** A user who writes R's name for a family may expect R's default link too. */
function linkNotes(
  options: FitOptions,
  { family, link }: Specification,
): Note[] {
  const { linkInR } = FAMILIES[family];
  if (!linkInR || options.link || options.family === family) return [];
  const message = `The ${link} link was used. In R, ${options.family}() has the ${linkInR} link; add --link ${linkInR} for that.`;
  return [{ code: "default-link", message }];
}

function haveSameRows(a: Table, b: Table): boolean {
  if (a.rowCount !== b.rowCount) return false;
  for (let row = 0; row < a.rowCount; row++) {
    if (a.sourceRow(row) !== b.sourceRow(row)) return false;
  }
  return true;
}

function refuseUnknownHolds(model: Model): void {
  const { held, residual, random } = model;
  const known = [
    ...coefficientNames(model),
    ...residual.holdable,
    ...random.holdable,
  ];
  for (const name of held.keys()) {
    if (known.includes(name)) continue;
    throw new InputError(
      `"${name}" is not a parameter that can be held.` +
        (didYouMean(name, known) || ` Those are: ${known.join("; ")}.`),
    );
  }
}
