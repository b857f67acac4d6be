import { checkLimit } from "../data/limits.js";
import { matchArguments } from "./arguments.js";
import { type Binary, deparse, errorAt, type Expression } from "./syntax.js";

const MAX_TERMS = 1_000;

/** The right side of a formula with its operators expanded, as R's terms(). */
export interface Terms {
  readonly intercept: boolean;
  /** The variables, in order of first appearance. */
  readonly variables: readonly Expression[];
  /** The indices of each term's variables. Terms of lower order come first. */
  readonly terms: readonly (readonly number[])[];
  readonly offsets: readonly Expression[];
  /** The random terms, `effects | group` and `effects || group`. */
  readonly bars: readonly Binary[];
}

/** A term as a set of variables, in which bit k stands for variable k. */
type TermSet = bigint;

/**
 * Whether a part of the formula is added, removed or inside an interaction. An
 * intercept, an offset or a random term has no meaning inside an interaction.
 */
type Role = "added" | "removed" | "interacting";

export function isBar(
  node: Expression,
): node is Binary & { operator: "|" | "||" } {
  return node.kind === "binary" && /^\|\|?$/.test(node.operator);
}

function distinct(terms: Iterable<TermSet>): TermSet[] {
  const all = [...new Set(terms)];
  checkLimit("The formula", all.length, MAX_TERMS, "terms");
  return all;
}

function interact(left: TermSet[], right: TermSet[]): TermSet[] {
  const products = new Set<TermSet>();
  for (const a of left) {
    for (const b of right) products.add(a | b);
    if (products.size > MAX_TERMS) break;
  }
  return distinct(products);
}

function union(terms: TermSet[]): TermSet {
  return terms.reduce((all, term) => all | term, 0n);
}

function opposite(role: Role): Role {
  if (role === "interacting") return role;
  return role === "added" ? "removed" : "added";
}

class Expansion {
  intercept = true;
  readonly variables: Expression[] = [];
  readonly offsets = new Map<string, Expression>();
  readonly bars: Binary[] = [];
  private readonly labels: string[] = [];

  expand(node: Expression, role: Role): TermSet[] {
    if (node.kind === "number") {
      if (role === "interacting" || (node.value !== 0 && node.value !== 1)) {
        throw errorAt(node, "A number is not a term. Put arithmetic in I().");
      }
      this.intercept = (node.value === 1) === (role === "added");
      return [];
    }
    if (node.kind === "group") {
      if (!isBar(node.inner)) return this.expand(node.inner, role);
      requireAdded(node, role, "A random term");
      this.bars.push(node.inner);
      return [];
    }
    if (node.kind === "call" && node.name === "offset") {
      requireAdded(node, role, "An offset");
      this.offsets.set(deparse(node), matchArguments(node, ["x"])[0]);
      return [];
    }
    if (node.kind === "unary" && node.operator === "+") {
      return this.expand(node.operand, role);
    }
    if (node.kind === "unary" && node.operator === "-") {
      this.expand(node.operand, opposite(role));
      return [];
    }
    return node.kind === "binary"
      ? this.binary(node, role)
      : this.variable(node);
  }

  private binary(node: Binary, role: Role): TermSet[] {
    const sides = (leftRole: Role, rightRole = leftRole): TermSet[][] => [
      this.expand(node.left, leftRole),
      this.expand(node.right, rightRole),
    ];
    switch (node.operator) {
      case "+":
        return distinct(sides(role).flat());
      case "-": {
        const [left, right] = sides(role, opposite(role));
        return left.filter((term) => !right.includes(term));
      }
      case ":": {
        const [left, right] = sides("interacting");
        return interact(left, right);
      }
      case "*": {
        const [left, right] = sides("interacting");
        return distinct([...left, ...right, ...interact(left, right)]);
      }
      case "/": {
        const [left, right] = sides("interacting");
        return distinct([...left, ...interact([union(left)], right)]);
      }
      case "%in%": {
        const [left, right] = sides("interacting");
        return interact(left, [union(right)]);
      }
      case "^":
        return this.power(node);
      case "|":
      case "||":
        throw errorAt(node, "Put each random term in parentheses: (1 | id).");
      default:
        return this.variable(node);
    }
  }

  private power({ left, right }: Binary): TermSet[] {
    const order = right.kind === "number" ? right.value : NaN;
    if (!Number.isInteger(order) || order < 1) {
      const message =
        "The order of interactions must be a whole number. Put arithmetic in I().";
      throw errorAt(right, message);
    }
    const base = this.expand(left, "interacting");
    if (base.length === 1) {
      // R silently drops the power, which is never what was meant.
      const square = `I(${deparse(left)}^${order})`;
      const message = `"^" crosses terms in a formula. For a power, write ${square}.`;
      throw errorAt(right, message);
    }
    let terms = base;
    for (let k = 1; k < Math.min(order, base.length); k++) {
      const before = terms.length;
      terms = interact(base, terms);
      if (terms.length === before) break;
    }
    return terms;
  }

  private variable(node: Expression): TermSet[] {
    const label = deparse(node);
    if (!this.labels.includes(label)) {
      this.labels.push(label);
      this.variables.push(node);
    }
    return [1n << BigInt(this.labels.indexOf(label))];
  }
}

function requireAdded(node: Expression, role: Role, subject: string): void {
  if (role === "added") return;
  throw errorAt(node, `${subject} can only be added to the model, with "+".`);
}

function membersOf(term: TermSet): number[] {
  const members: number[] = [];
  for (let k = 0, rest = term; rest > 0n; k++, rest >>= 1n) {
    if (rest & 1n) members.push(k);
  }
  return members;
}

export function expandTerms(right: Expression): Terms {
  const expansion = new Expansion();
  const terms = expansion.expand(right, "added").map(membersOf);
  terms.sort((a, b) => a.length - b.length);
  const { intercept, variables, bars } = expansion;
  const offsets = [...expansion.offsets.values()];
  return { intercept, variables, terms, offsets, bars };
}
