// The terms that the weighted tests look for.
import { InputError } from "../../../../errors.js";
import { buildDesign } from "../../../../formula/design.js";
import { parseTerms } from "../../../../formula/parse.js";
import { deparse, errorAt, namesIn } from "../../../../formula/syntax.js";
import { memoise } from "../../../../memoise.js";
import type { Model } from "../../../../model/model.js";
import { regress } from "../../../../model/scaling.js";
import type { Note } from "../../../../note.js";
import {
  multiplyRows,
  range,
  rootMeanSquare,
} from "../../../../numeric/vector.js";
import {
  columnsOf,
  type Covariate,
  POWERS,
  powerTerm,
} from "../../covariate.js";
import type { Skip } from "../../../engine/diagnostic.js";
import { covariatesOf } from "../covariates.js";

/** One column of a term. */
interface Candidate {
  /** As it is written in a formula. */
  readonly term: string;
  column(): Float64Array;
}

export interface Search {
  readonly candidates: readonly Candidate[];
  readonly notes: readonly Note[];
}

const MAX_COLUMNS = 100;
/** With more rows than this, columns are built on demand, and are not all in memory at once. */
const MAX_STORED_ROWS = 50_000;
/**
 * A column is aliased if regression on the model's columns leaves less than
 * this share of it.
 */
const ALIASED = 1e-10;

/** The user's term, or else the squares and pairwise interactions. */
export function searchFor(model: Model, candidate?: string): Search | Skip {
  const search =
    candidate === undefined
      ? automaticSearch(model)
      : userSearch(model, candidate);
  if (search.candidates.length > 0) return search;
  return {
    skip:
      candidate === undefined
        ? "The model lacks no square or interaction of its covariates. Name a term with --candidate."
        : `The model already has the candidate ${candidate}, or terms that add up to it.`,
  };
}

function userSearch(model: Model, text: string): Search {
  if (typeof text !== "string") {
    throw new InputError('The option candidate must be text, as "I(age^3)".');
  }
  const expression = parseTerms("candidate", text);
  if (namesIn(expression).includes(model.response.name)) {
    throw errorAt(expression, "--candidate cannot use the response.");
  }
  const { fixed, random, offset } = buildDesign(
    expression,
    model.table,
    "treatment",
  );
  const columns = fixed.values.filter(
    (_, i) => fixed.names[i] !== "(Intercept)",
  );
  if (random.length > 0 || offset || columns.length === 0) {
    throw errorAt(
      expression,
      "--candidate takes a fixed term, such as I(age^3).",
    );
  }
  if (columns.length > MAX_COLUMNS) {
    throw new InputError(
      `--candidate has ${columns.length} columns; the limit is ${MAX_COLUMNS}.`,
    );
  }
  const term = deparse(expression);
  return {
    candidates: columns.flatMap((column) => ifNew(model, term, () => column)),
    notes: [],
  };
}

const automaticSearch = memoise((model: Model): Search => {
  const candidates: Candidate[] = [];
  for (const candidate of missingTerms(model)) {
    if (candidates.length < MAX_COLUMNS) {
      candidates.push(candidate);
      continue;
    }
    const message = `The screen stopped at its limit of ${MAX_COLUMNS} columns, at ${candidate.term}. Test later terms with --candidate.`;
    return { candidates, notes: [{ code: "screen-limit", message }] };
  }
  return { candidates, notes: [] };
});

function* missingTerms(model: Model): Generator<Candidate> {
  const covariates = covariatesOf(model);
  for (const covariate of covariates) yield* nextPower(model, covariate);
  for (const [i, second] of covariates.entries()) {
    for (const first of covariates.slice(0, i)) {
      const term = `${first.label}:${second.label}`;
      for (const a of columnsOf(first)) {
        for (const b of columnsOf(second)) {
          yield* ifNew(model, term, () => multiplyRows(a(), b()));
        }
      }
    }
  }
}

/** The square, or if the model has it, the lowest power that it lacks. */
function nextPower(model: Model, covariate: Covariate): Candidate[] {
  const { label, values, categorical } = covariate;
  for (const power of categorical ? [] : POWERS) {
    const factors = range(power).map(() => values);
    const found = ifNew(model, powerTerm(label, power), () =>
      factors.reduce((a, b) => multiplyRows(a, b)),
    );
    if (found.length > 0) return found;
  }
  return [];
}

/**
 * The candidate, unless it is aliased. Regressing out the model's columns
 * changes no test, and reduces rounding error.
 */
function ifNew(
  { fixed }: Model,
  term: string,
  make: () => Float64Array,
): Candidate[] {
  const column = (): Float64Array => regress(make(), fixed.columns).residuals;
  const values = column();
  if (!(rootMeanSquare(values) > ALIASED * rootMeanSquare(make()))) return [];
  return [
    values.length > MAX_STORED_ROWS ? { term, column } : stored(term, values),
  ];
}

function stored(term: string, values: Float64Array): Candidate {
  return { term, column: () => values };
}
