import { type Operation, OPERATIONS } from "../../../bindings/codes.js";
import type { Instruction, Program } from "../../../bindings/inputs.js";
import type { Table } from "../../data/table.js";
import { evaluateNumbers } from "../../formula/evaluate.js";
import { Constants } from "../../formula/scope.js";
import {
  deparse,
  errorAt,
  type Expression,
  namesIn,
  operandsOf,
} from "../../formula/syntax.js";
import { didYouMean } from "../../wording.js";

/** A mean function, compiled to a program of its parameters and covariates. */
export interface Mean {
  readonly program: Program;
  readonly covariates: readonly Expression[];
  /** Evaluates the covariates. mean(), scale() and the like use the first table. */
  covariatesOn(table: Table): Float64Array[];
}

const OPERATORS = new Map<string, Operation>([
  ["+", "add"],
  ["-", "subtract"],
  ["*", "multiply"],
  ["/", "divide"],
  ["^", "power"],
]);

/** The operations that follow the arithmetic ones keep their names in R. */
const FUNCTIONS = OPERATIONS.slice(OPERATIONS.indexOf("negate") + 1);

/** Whole powers up to this are computed as products, so the base may be negative. */
const LARGEST_UNROLLED_POWER = 64;

/** Returns 2 for `x^2`, -2 for `x^(-2)`, and 0 unless the power is a small integer. */
function wholePower(node: Expression): number {
  if (node.kind !== "binary" || node.operator !== "^") return 0;
  const power = Number(deparse(node.right).replace(/^\((.*)\)$/, "$1"));
  return Number.isInteger(power) && Math.abs(power) <= LARGEST_UNROLLED_POWER
    ? power
    : 0;
}

/**
 * A subexpression without parameters becomes a covariate, which is computed once
 * from the data. A repeated subexpression is computed only once.
 */
export function compileMean(
  mean: Expression,
  parameters: readonly string[],
): Mean {
  refuseRandomTerms(mean);
  const hasNoParameter = (node: Expression): boolean =>
    !namesIn(node).some((name) => parameters.includes(name));
  const covariates = new Map<string, Expression>();
  const collect = (node: Expression): void => {
    if (hasNoParameter(node)) covariates.set(deparse(node), node);
    else {
      operandsOf(node)
        .slice(0, wholePower(node) ? 1 : undefined)
        .forEach(collect);
    }
  };
  collect(mean);

  const inputs = parameters.length + covariates.size;
  const instructions: Instruction[] = [];
  const emit = (...instruction: Instruction): number => {
    const [operation, left, right] = instruction;
    const known = instructions.findIndex(
      (other) =>
        other[0] === operation && other[1] === left && other[2] === right,
    );
    return inputs + (known < 0 ? instructions.push(instruction) - 1 : known);
  };
  const raise = (base: number, power: number): number => {
    if (power === 1) return base;
    // x⁻ⁿ = x / xⁿ⁺¹, since a program has no constants.
    if (power < 0) return emit("divide", base, raise(base, 1 - power));
    const half = raise(base, Math.floor(power / 2));
    const square = emit("multiply", half, half);
    return power % 2 === 0 ? square : emit("multiply", square, base);
  };
  const slotOf = (node: Expression): number => {
    if (hasNoParameter(node)) {
      return parameters.length + [...covariates.keys()].indexOf(deparse(node));
    }
    if (node.kind === "name") return parameters.indexOf(node.name);
    const [first, second] = operandsOf(node);
    if (wholePower(node)) return raise(slotOf(first), wholePower(node));
    const operation = operationOf(node);
    if (operation === undefined) return slotOf(first);
    return second
      ? emit(operation, slotOf(first), slotOf(second))
      : emit(operation, slotOf(first));
  };
  slotOf(mean);
  const constants = new Constants();
  return {
    program: {
      parameters: parameters.length,
      covariates: covariates.size,
      instructions,
    },
    covariates: [...covariates.values()],
    covariatesOn: (table) =>
      [...covariates.values()].map((node) =>
        evaluateNumbers(node, table, constants),
      ),
  };
}

/** Left in the mean, `(1 | group)` would be read as a logical "or". */
function refuseRandomTerms(node: Expression): void {
  if (node.kind === "call") return;
  const bar = node.kind === "binary" && node.operator.startsWith("|");
  const isGroup = (side: Expression): boolean =>
    side.kind === "name" ||
    (side.kind === "binary" && ["/", ":"].includes(side.operator));
  if (bar && isGroup(node.right)) {
    throw errorAt(
      node,
      `In a nonlinear model, random effects go in --param, as in --param "a ~ 1 + (1 | ${deparse(node.right)})".`,
    );
  }
  operandsOf(node).forEach(refuseRandomTerms);
}

/** A node's operation. Parentheses, I() and a plus sign have none. */
function operationOf(node: Expression): Operation | undefined {
  if (node.kind === "call") {
    const operation = FUNCTIONS.find((name) => name === node.name);
    if (!operation && node.name !== "I") {
      throw errorAt(
        node,
        `${node.name}() cannot be applied to a parameter; ${FUNCTIONS.join(", ")} can.` +
          didYouMean(node.name, FUNCTIONS),
      );
    }
    if (node.args.length === 1) return operation;
    throw errorAt(node, `${node.name}() of a parameter takes one argument.`);
  }
  if (node.kind !== "unary" && node.kind !== "binary") return undefined;
  const operation = OPERATORS.get(node.operator);
  if (operation === undefined) {
    throw errorAt(node, `"${node.operator}" cannot be applied to a parameter.`);
  }
  if (node.kind === "binary") return operation;
  return operation === "subtract" ? "negate" : undefined;
}
