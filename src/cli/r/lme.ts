// A linear model as the arguments of nlme's lme().
import type { Table } from "../../data/table.js";
import { buildDesign } from "../../formula/design.js";
import { Evaluator } from "../../formula/evaluate.js";
import { subjectOf } from "../../formula/factors.js";
import { groupFactor, groupingsOf } from "../../formula/groups.js";
import { parseFormula, parseTerms } from "../../formula/parse.js";
import {
  type Binary,
  deparse,
  type Expression,
  spell,
  withoutParentheses,
} from "../../formula/syntax.js";
import { expandTerms, isBar } from "../../formula/terms.js";
import type { Specification } from "../../model/options.js";
import { type Arguments, callOf } from "./code.js";

/** Undefined if lme() cannot fit the model. `write` turns a formula's text into R's. */
export function lmeArguments(
  specification: Specification,
  table: Table,
  write: (text: string) => string,
): Arguments | undefined {
  const { left, right } = parseFormula(specification.formula);
  const { bars, offsets } = expandTerms(right);
  const random = randomArgument(bars, table, write);
  const variances = varianceFunctions(specification, table, write);
  if (!left || !random || !variances || offsets.length > 0) return undefined;
  const { correlation } = specification;
  const time = /^ar1\((.*)\)$/s.exec(correlation)?.[1];
  const overRows = correlation === "ar1" ? "nlme::corAR1()" : undefined;
  return {
    fixed: write(`${deparse(left)} ~ ${withoutBars(right) ?? 1}`),
    random,
    correlation: time ? `nlme::corCAR1(form = ~ ${write(time)})` : overRows,
    weights:
      variances.length > 1 ? callOf("nlme::varComb", variances) : variances[0],
  };
}

function withoutBars(node: Expression): string | undefined {
  if (isBar(withoutParentheses(node))) return undefined;
  if (node.kind === "group" && !withoutBars(node.inner)) return undefined;
  if (node.kind !== "binary" || !/^[-+]$/.test(node.operator)) {
    return deparse(node);
  }
  const [left = "1", right] = [node.left, node.right].map(withoutBars);
  if (right === undefined) return withoutBars(node.left);
  return `${left} ${node.operator} ${right}`;
}

/** lme() takes a list of factors, each of which it nests in those before. */
function randomArgument(
  bars: readonly Binary[],
  table: Table,
  write: (text: string) => string,
): string | undefined {
  const scope = new Evaluator(table);
  const sizeOf = (parts: readonly Expression[]): number =>
    groupFactor(parts, scope).levels.length;
  const terms = bars
    .flatMap((bar) =>
      groupingsOf(bar.right).map(({ parts }) => ({
        bar,
        parts,
        size: sizeOf(parts),
      })),
    )
    .sort((a, b) => a.size - b.size);
  const blocks = new Map<string, string[]>();
  const outer: Expression[] = [];
  for (const [i, { bar, parts, size }] of terms.entries()) {
    const added = parts
      .map((part) => write(deparse(subjectOf(part))))
      .filter((name) => !blocks.has(name));
    outer.push(...parts);
    const sameFactor = size === terms[i - 1]?.size;
    if (sizeOf(outer) !== size || (!sameFactor && !isOneName(added))) {
      return undefined;
    }
    if (!sameFactor) blocks.set(added[0], []);
    const effects = `~ ${write(deparse(bar.left))}`;
    const block = bar.operator === "|" ? effects : `nlme::pdDiag(${effects})`;
    [...blocks.values()].at(-1)?.push(block);
  }
  const entries = [...blocks].map(([name, each]) => [
    name,
    each.length > 1 ? `nlme::pdBlocked(${callOf("list", each)})` : each[0],
  ]);
  return callOf("list", [], Object.fromEntries(entries));
}

const isOneName = ([name, another]: string[]): boolean =>
  name !== undefined && another === undefined && spell(name) === name;

function varianceFunctions(
  { dispersion = "~ 1", weights, variance, coding }: Specification,
  table: Table,
  write: (text: string) => string,
): string[] | undefined {
  const right = parseTerms("dispersion", dispersion);
  const { variables } = buildDesign(right, table, coding);
  const { terms, offsets } = expandTerms(right);
  const simple =
    offsets.length === 0 &&
    terms.every((term) => term.length === 1) &&
    variables.every((each) => each.kind === "factor" || !each.basis);
  if (!simple) return undefined;
  return [
    ...variables.map(({ kind, expression }) =>
      kind === "factor"
        ? `nlme::varIdent(form = ~ 1 | ${write(deparse(subjectOf(expression)))})`
        : `nlme::varExp(form = ~ ${write(deparse(expression))})`,
    ),
    ...(weights ? [`nlme::varFixed(~ I(1 / (${write(weights)})))`] : []),
    ...(variance === "power" ? ["nlme::varPower()"] : []),
  ];
}
