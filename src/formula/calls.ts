// Evaluates the functions that give a number in each row.
import type { InputError } from "../errors.js";
import { didYouMean, quotedList } from "../wording.js";
import { matchArguments, readNumber } from "./arguments.js";
import { groupSummaries } from "./ave.js";
import { columnNumbers } from "./columns.js";
import { cutFactor } from "./cut.js";
import { asDate, isDateColumn } from "./dates.js";
import {
  evaluateFactor,
  FACTOR_FUNCTIONS,
  isAlphabetical,
  isFactorCall,
  subjectOf,
} from "./factors.js";
import {
  BINARY_FUNCTIONS,
  deviationAbout,
  refinedMean,
  SUMMARIES,
  UNARY_FUNCTIONS,
} from "./functions.js";
import { isLabelledColumn, isTextColumn } from "./kinds.js";
import { combineRows, repeat, type Scope } from "./scope.js";
import {
  type Call,
  deparse,
  errorAt,
  type Expression,
  isCall,
  truthOf,
  withoutParentheses,
} from "./syntax.js";

/** The functions that do more than apply a formula to each row or column. */
const SPECIAL_FUNCTIONS = new Map<
  string,
  (call: Call, scope: Scope) => Float64Array
>([
  ["log", logarithm],
  ["scale", standardise],
  ["ifelse", ifElse],
  ["ave", groupSummaries],
  ["as.numeric", asNumeric],
  ["as.double", asNumeric],
  ["as.integer", (call, scope) => asNumeric(call, scope).map(Math.trunc)],
  ["as.Date", asDate],
]);

export function evaluateCall(call: Call, scope: Scope): Float64Array {
  const { name } = call;
  const unary = UNARY_FUNCTIONS.get(name);
  if (unary) {
    return scope.numbers(matchArguments(call, ["x"])[0]).map((x) => unary(x));
  }
  const binary = BINARY_FUNCTIONS.get(name);
  if (binary) {
    const [x, y] = matchArguments(call, ["x", "y"], 2) as Expression[];
    return combineRows(x, y, binary, scope);
  }
  const summary = SUMMARIES.get(name);
  if (summary) {
    const x = onlyColumn(call);
    const value = scope.constants.keep(call, () => summary(scope.finite(x)));
    return repeat(value, scope);
  }
  if (name === "cut" && !isFactorCall(call)) {
    return Float64Array.from(cutFactor(call, scope).codes, (code) => code + 1);
  }
  const special = SPECIAL_FUNCTIONS.get(name);
  if (special) return special(call, scope);
  throw unknownFunction(call);
}

/** Rows with missing values are dropped beforehand, so `na.rm` changes nothing. */
function onlyColumn(call: Call): Expression {
  const [x, naRm] = matchArguments(call, ["x", "na.rm"]);
  if (!naRm || truthOf(naRm) !== undefined) return x;
  const advice = /^m(?:in|ax)$/.test(call.name)
    ? ` To compare within each row, use p${call.name}().`
    : "";
  throw errorAt(naRm, `${call.name}() takes one column.${advice}`);
}

/** As in R, a date is a number of days, a value label is its code, and a level is its position from 1. */
function asNumeric(call: Call, scope: Scope): Float64Array {
  const { table, constants } = scope;
  const x = withoutParentheses(matchArguments(call, ["x"])[0]);
  const hasLevels = constants.keep(call, () => {
    if (x.kind !== "name") return isFactorCall(x) && !isCall(x, "interaction");
    return (
      isTextColumn(x, table) &&
      !isLabelledColumn(x, table) &&
      !isDateColumn(x.name, table)
    );
  });
  if (!hasLevels) {
    const isStored = x.kind === "name" && isLabelledColumn(x, table);
    return isStored ? columnNumbers(x.name, table) : scope.numbers(x);
  }
  const { levels, codes } = evaluateFactor(x, scope, "values");
  if (isAlphabetical(x, scope)) {
    const message = `${deparse(call)} numbers the levels from 1 in alphabetical order: ${quotedList(levels, 6)}. For another order, use factor(${deparse(subjectOf(x))}, levels = c(...)).`;
    constants.note("level-order", message);
  }
  return Float64Array.from(codes, (code) => code + 1);
}

function logarithm(call: Call, scope: Scope): Float64Array {
  const [x, base] = matchArguments(call, ["x", "base"]);
  if (base === undefined) return scope.numbers(x).map(Math.log);
  return combineRows(x, base, (a, b) => Math.log(a) / Math.log(b), scope);
}

function ifElse(call: Call, scope: Scope): Float64Array {
  const args = matchArguments(call, ["test", "yes", "no"], 3) as Expression[];
  const [test, yes, no] = args.map((each) => scope.numbers(each));
  return test.map((x, i) => (isNaN(x) ? NaN : x ? yes[i] : no[i]));
}

function standardise(call: Call, scope: Scope): Float64Array {
  const [x, center, scale] = matchArguments(call, ["x", "center", "scale"]);
  const values = scope.finite(x);
  const option = (
    given: Expression | undefined,
    on: number,
    off: number,
  ): number => {
    if (given === undefined) return on;
    const truth = truthOf(given);
    return truth === undefined ? readNumber(given, scope) : truth ? on : off;
  };
  const [centre, unit] = scope.constants.keep(call, () => {
    const middle = option(center, refinedMean(values), 0);
    return [middle, option(scale, deviationAbout(values, middle), 1)];
  });
  if (unit !== 0) return values.map((value) => (value - centre) / unit);
  throw errorAt(call, `${deparse(x)} is constant, so it cannot be scaled.`);
}

/** The functions that give no single number for each row. */
const NOT_NUMERIC = [
  ...FACTOR_FUNCTIONS,
  "poly",
  "ns",
  "bs",
  "offset",
  "cbind",
  "c",
  "seq",
  "quantile",
  "range",
];

function unknownFunction(call: Call): InputError {
  const { name } = call;
  if (NOT_NUMERIC.includes(name)) {
    return errorAt(
      call,
      `${name}() cannot be used here, where a number is needed.`,
    );
  }
  const tables = [UNARY_FUNCTIONS, BINARY_FUNCTIONS, SUMMARIES];
  const known = tables.flatMap((functions) => [...functions.keys()]);
  // Any short name is close to some function, so the first letter must match.
  const advice =
    name === "s"
      ? " For a smooth curve, write ns(x, 3)."
      : didYouMean(
          name,
          [...SPECIAL_FUNCTIONS.keys(), ...NOT_NUMERIC, ...known].filter(
            (other) => other[0] === name[0].toLowerCase(),
          ),
        );
  return errorAt(call, `There is no function ${name}().${advice}`);
}
