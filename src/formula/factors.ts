// Evaluates an expression as a factor: a column, or factor(), ordered(),
// relevel(), cut() or interaction() of other expressions.
import { type Factor, numbersAsFactor } from "../data/factor.js";
import { InputError } from "../errors.js";
import { didYouMean, quotedList } from "../wording.js";
import {
  matchArguments,
  readLabels,
  readText,
  readTruth,
  splitArguments,
} from "./arguments.js";
import { cutArguments, cutFactor, cutGivesNumbers } from "./cut.js";
import { isLabelledColumn, isLogical, isTextColumn } from "./kinds.js";
import {
  crossFactors,
  findLevels,
  levelNames,
  type Meaning,
  recode,
  relabel,
  withoutEmptyLevels,
} from "./levels.js";
import { missingValue, type Scope } from "./scope.js";
import {
  type Call,
  errorAt,
  type Expression,
  isCall,
  titleOf,
  withoutParentheses,
} from "./syntax.js";

/** The functions that keep an expression's categories, with their parameters. */
const WRAPPERS = new Map([
  ["factor", ["x", "levels", "labels", "ordered"]],
  ["ordered", ["x", "levels", "labels"]],
  ["as.factor", ["x"]],
  ["as.ordered", ["x"]],
  ["relevel", ["x", "ref"]],
]);

export const FACTOR_FUNCTIONS = [...WRAPPERS.keys(), "cut", "interaction"];

export function isFactorCall(expression: Expression): boolean {
  const node = withoutParentheses(expression);
  if (isCall(node, "cut")) return !cutGivesNumbers(node);
  return isCall(node, ...FACTOR_FUNCTIONS);
}

/** The arguments of factor() or a function like it; none for anything else. */
function wrapperArguments(node: Expression): (Expression | undefined)[] {
  if (node.kind !== "call") return [];
  const parameters = WRAPPERS.get(node.name);
  const required = node.name === "relevel" ? 2 : 1;
  return parameters ? matchArguments(node, parameters, required) : [];
}

/** What is left of an expression without factor() and the functions like it. */
export function subjectOf(expression: Expression): Expression {
  const node = withoutParentheses(expression);
  const [inner] = wrapperArguments(node);
  return inner ? subjectOf(inner) : node;
}

/** Whether R would make an ordered factor, which has polynomial contrasts. */
export function isOrdered(expression: Expression): boolean {
  const node = withoutParentheses(expression);
  if (isCall(node, "cut")) return readTruth(cutArguments(node).at(-1));
  if (isCall(node, "ordered", "as.ordered")) return true;
  const [inner, , , ordered] = wrapperArguments(node);
  return inner !== undefined && readTruth(ordered, isOrdered(inner));
}

/** Whether the formula lists the levels, with `levels =`. */
export function hasStatedLevels(expression: Expression): boolean {
  const node = withoutParentheses(expression);
  const [inner, levels] = wrapperArguments(node);
  if (levels && !isCall(node, "relevel")) return true;
  return inner !== undefined && hasStatedLevels(inner);
}

/** Whether the order of the levels comes from sorting text. */
export function isAlphabetical(
  expression: Expression,
  { table }: Scope,
): boolean {
  const subject = subjectOf(expression);
  const isText = isTextColumn(subject, table) || isCall(subject, "interaction");
  return (
    isText && !isLabelledColumn(subject, table) && !hasStatedLevels(expression)
  );
}

/**
 * An expression as a factor with R's levels, which may include some that have
 * no rows. On new data the levels are those of the fit. A new value is then an
 * error, while a new id becomes a further level.
 */
export function evaluateFactor(
  expression: Expression,
  scope: Scope,
  meaning: Meaning,
): Factor {
  const node = withoutParentheses(expression);
  const keep = (factor: Factor): Factor =>
    keepLevels(node, factor, scope, meaning);
  if (node.kind !== "call" || !isFactorCall(node)) {
    const factor = sortedLabels(node, scope);
    return isLogical(node, scope.table) ? factor : keep(factor);
  }
  if (node.name === "cut") return cutFactor(node, scope);
  if (node.name === "interaction") {
    return keep(interaction(node, scope, meaning));
  }
  const [x = node, levels, labels] = wrapperArguments(node);
  if (node.name === "relevel") {
    return relevel(evaluateFactor(x, scope, meaning), levels ?? node, scope);
  }
  let factor: Factor;
  if (levels) factor = withStatedLevels(x, levels, scope, meaning);
  else if (node.name.startsWith("as.")) {
    return evaluateFactor(x, scope, meaning);
  } else factor = occurringFactor(x, scope, labels ? "values" : meaning);
  return labels ? withLabels(factor, labels, scope) : factor;
}

/** The same, with only the levels that had rows in the data of the fit. */
export function occurringFactor(
  expression: Expression,
  scope: Scope,
  meaning: Meaning,
): Factor {
  const node = withoutParentheses(expression);
  const factor = evaluateFactor(node, scope, meaning);
  // A column of the table has no empty level, and its levels are kept already.
  if (!isFactorCall(node)) return factor;
  if (isLogical(subjectOf(node), scope.table)) return factor;
  return keepLevels(node, factor, scope, meaning);
}

/** The distinct values of an expression in this table, in sorted order. */
function sortedLabels(expression: Expression, scope: Scope): Factor {
  const node = withoutParentheses(expression);
  if (isLogical(node, scope.table)) {
    const codes = new Int32Array(scope.finite(node));
    return { levels: ["FALSE", "TRUE"], codes };
  }
  if (node.kind === "name") return scope.table.factor(node.name);
  return numbersAsFactor(scope.finite(node));
}

/** Records the levels that occur in the first table, and codes others by them. */
function keepLevels(
  node: Expression,
  factor: Factor,
  scope: Scope,
  meaning: Meaning,
): Factor {
  const { table, constants } = scope;
  const title = titleOf(node);
  if (meaning === "values" && factor.codes.includes(-1)) {
    throw missingValue(title, table, factor.codes.indexOf(-1));
  }
  const known = constants.levels.get(node);
  if (known === undefined) {
    const kept = isFactorCall(node) ? withoutEmptyLevels(factor) : factor;
    constants.levels.set(node, kept.levels);
    return kept;
  }
  if (known === factor.levels) return factor;
  if (meaning === "ids") {
    return recode(factor, [...new Set([...known, ...factor.levels])], meaning);
  }
  const coded = recode(factor, known, meaning);
  const row = coded.codes.indexOf(-1);
  if (row < 0) return coded;
  const label = factor.levels[factor.codes[row]];
  throw new InputError(
    `"${title}" is "${label}" in ${table.describeRow(row)}, a level that the model was not fitted to.` +
      didYouMean(label, known),
  );
}

function withStatedLevels(
  x: Expression,
  list: Expression,
  scope: Scope,
  meaning: Meaning,
): Factor {
  const { table, constants } = scope;
  const levels = constants.keep(list, () => readLabels(list, scope));
  const repeated = levels.find((level, k) => levels.indexOf(level) < k);
  if (repeated !== undefined) {
    throw errorAt(list, `The level "${repeated}" is listed twice.`);
  }
  const found = isFactorCall(x)
    ? evaluateFactor(x, scope, meaning)
    : sortedLabels(x, scope);
  const factor = recode(found, levels, "values");
  const row = factor.codes.indexOf(-1);
  if (row < 0) return factor;
  if (found.codes[row] < 0) throw missingValue(titleOf(x), table, row);
  const label = found.levels[found.codes[row]];
  throw errorAt(
    list,
    `"${titleOf(x)}" is "${label}" in ${table.describeRow(row)}, but "${label}" is not in this list. Add it, correct the cell, or declare it a missing value with --missing.` +
      didYouMean(label, levels),
  );
}

function withLabels(
  { levels, codes }: Factor,
  list: Expression,
  scope: Scope,
): Factor {
  const labels = readLabels(list, scope);
  if (labels.length === levels.length) return relabel(codes, labels);
  // As in R, a single label is a prefix for the levels' numbers.
  if (labels.length === 1) {
    return { levels: levels.map((_, k) => `${labels[0]}${k + 1}`), codes };
  }
  const message = `There are ${levels.length} levels (${quotedList(levels, 6)}), so as many labels are needed.`;
  throw errorAt(list, message);
}

/** A number is taken as a label if there is such a level, or else as a position. */
function relevel(factor: Factor, ref: Expression, scope: Scope): Factor {
  const { levels } = factor;
  const first = scope.constants.keep(ref, () => {
    const [label, another] = readLabels(ref, scope);
    if (another !== undefined) throw errorAt(ref, "Give one reference level.");
    const byLabel: string | undefined = levels[findLevels([label], levels)[0]];
    const byPosition = ref.kind === "number" ? levels[ref.value - 1] : byLabel;
    if (byLabel === undefined && byPosition === undefined) {
      const message = `No row has the level "${label}".`;
      throw errorAt(ref, message + didYouMean(label, levels));
    }
    if (byLabel && byPosition && byLabel !== byPosition) {
      const message = `relevel() took ref = ${label} as the level "${byLabel}". R takes a number as a position, which is the level "${byPosition}". Put the level in quotes to say which you mean.`;
      scope.constants.note("reference-level", message);
    }
    return byLabel ?? byPosition;
  });
  return recode(factor, [...new Set([first, ...levels])], "ids");
}

/** The combinations that occur. As in R, the first factor varies fastest. */
function interaction(call: Call, scope: Scope, meaning: Meaning): Factor {
  const { named, unnamed } = splitArguments(call, ["sep", "lex.order", "drop"]);
  if (unnamed.length === 0) {
    throw errorAt(call, "Write this as interaction(a, b).");
  }
  const separator = named[0] ? readText(named[0]) : ".";
  const lexical = readTruth(named[1]);
  const factor = unnamed
    .map((part) => evaluateFactor(part, scope, meaning))
    .map(({ levels, codes }) => ({
      levels: meaning === "values" ? levelNames(levels) : levels,
      codes,
    }))
    .reduce((a, b) =>
      lexical
        ? crossFactors(a, b, (left, right) => left + separator + right)
        : crossFactors(b, a, (right, left) => left + separator + right),
    );
  if (new Set(factor.levels).size === factor.levels.length) return factor;
  const message = `Two combinations get the same name when joined by "${separator}". Choose another mark, as in sep = "|".`;
  throw errorAt(call, message);
}
