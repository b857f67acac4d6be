import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { listed } from "../wording.js";
import { errorAt, type Expression, spell } from "./syntax.js";
import { type Token, tokenize } from "./tokens.js";

const MAX_NESTING = 50;
/** The R packages whose functions a formula may call with a prefix. */
const PACKAGES = ["base", "stats", "splines", "nlme", "lme4"];

/** R's operators, from the lowest precedence to the highest. */
const PRECEDENCE = [
  ["|", "||"],
  ["&", "&&"],
  ["unary !"],
  ["==", "!=", "<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "/"],
  ["%in%", "%%", "%/%"],
  [":"],
  ["unary +", "unary -"],
  ["^"],
];
const PRECEDENCE_OF = new Map(
  PRECEDENCE.flatMap((operators, precedence) =>
    operators.map((operator) => [operator, precedence]),
  ),
);

/** Parses a list of tokens by the method of precedence climbing. */
class Parser {
  private readonly tokens: Token[];
  private index = 0;
  private nesting = 0;

  constructor(text: string) {
    if (typeof text !== "string" || text.trim() === "") {
      throw new InputError(
        'A formula is needed, as text such as "y ~ x + (1 | id)".',
      );
    }
    this.tokens = tokenize(text);
  }

  get next(): Token {
    return this.tokens[this.index];
  }

  accept(symbol: string): boolean {
    const found = this.next.kind === "symbol" && this.next.text === symbol;
    if (found) this.index++;
    return found;
  }

  /** Parses an expression that must reach the end of the text. */
  rest(): Expression {
    const expression = this.expression();
    if (this.next.kind !== "end") throw this.unexpected();
    return expression;
  }

  /** Parses an expression whose operators have a precedence of `least` or more. */
  expression(least = 0): Expression {
    if (++this.nesting > MAX_NESTING) {
      const message = `The formula is nested more than ${MAX_NESTING} deep, which is the limit.`;
      throw errorAt(this.next, message);
    }
    let left = this.operand();
    for (;;) {
      const { kind, text: operator, source, position } = this.next;
      const precedence =
        kind === "symbol" ? PRECEDENCE_OF.get(operator) : undefined;
      if (precedence === undefined || precedence < least) break;
      this.index++;
      const right = this.expression(
        operator === "^" ? precedence : precedence + 1,
      );
      left = { kind: "binary", operator, left, right, source, position };
    }
    this.nesting--;
    return left;
  }

  unexpected(): InputError {
    const { kind, text } = this.next;
    if (kind === "end") return errorAt(this.next, "The formula ends too soon.");
    const advice =
      kind === "symbol"
        ? ""
        : " Put an operator before it, or backticks round a name that has spaces or starts with a digit.";
    return errorAt(this.next, `Unexpected "${text}".${advice}`);
  }

  private operand(): Expression {
    const token = this.next;
    const { kind, text, source, position } = token;
    if (kind === "symbol" || kind === "end") return this.prefixed();
    this.index++;
    if (kind === "text") {
      return { kind, value: text.normalize(), source, position };
    }
    if (kind === "number") {
      const value = Number(text);
      if (value === Infinity) throw errorAt(token, "This number is too large.");
      return { kind, value, source, position };
    }
    if (this.accept("::")) return this.packageCall(token);
    const opening = this.next;
    if (!this.accept("(")) return { kind, name: text, source, position };
    if (text === "function") {
      throw errorAt(
        token,
        "A formula cannot define a function. Name one, as in FUN = mean.",
      );
    }
    const args: Expression[] = [];
    if (!this.accept(")")) {
      do args.push(this.argument());
      while (this.accept(","));
      this.close(opening);
    }
    return { kind: "call", name: text, args, source, position };
  }

  /** Parses the call that follows a prefix such as `splines::`. */
  private packageCall(token: Token): Expression {
    if (!PACKAGES.includes(token.text)) {
      const message = `The functions of the package ${token.text} are not available, only some from ${listed(PACKAGES)}.`;
      throw errorAt(token, message);
    }
    const call = this.operand();
    if (call.kind === "call") return { ...call, prefix: `${token.text}::` };
    throw errorAt(call, 'A function must follow "::".');
  }

  /** An operand that starts with a parenthesis or a sign. */
  private prefixed(): Expression {
    const token = this.next;
    const { text: operator, source, position } = token;
    if (this.accept("(")) {
      const inner = this.expression();
      this.close(token);
      return { kind: "group", inner, source, position };
    }
    const precedence = PRECEDENCE_OF.get(`unary ${operator}`);
    if (precedence === undefined) throw this.unexpected();
    this.index++;
    const operand = this.expression(precedence);
    return { kind: "unary", operator, operand, source, position };
  }

  /** An argument may have a name, and may be a formula, as in nlme's lists. */
  argument(): Expression {
    const left = this.expression();
    const { text: operator, source, position } = this.next;
    const named = left.kind === "name" && this.accept("=");
    if (!named && !this.accept("~")) return left;
    const right = named ? this.argument() : this.expression();
    return { kind: "binary", operator, left, right, source, position };
  }

  private close(opening: Token): void {
    if (this.accept(")")) return;
    if (this.next.kind !== "end") throw this.unexpected();
    throw errorAt(opening, "This parenthesis is never closed.");
  }
}

/** Parses `left ~ right` or `~ right`. */
export function parseFormula(text: string): {
  left: Expression | undefined;
  right: Expression;
} {
  const parser = new Parser(text);
  if (parser.accept("~")) return { left: undefined, right: parser.rest() };
  const left = parser.expression();
  if (!parser.accept("~")) {
    if (text.includes("~")) throw parser.unexpected();
    throw errorAt(
      parser.next,
      'A formula needs a "~", as in y ~ x + (1 | id).',
    );
  }
  const right = parser.expression();
  const { next } = parser;
  if (next.kind === "end") return { left, right };
  if (!parser.accept("~")) throw parser.unexpected();
  throw errorAt(
    next,
    'A formula has one "~". The random effects of a nonlinear model go in --param, as in --param "Asym ~ 1 + (1 | group)".',
  );
}

/** The value of a flag that takes terms, with or without a leading `~`. */
export function parseTerms(flag: string, text: string): Expression {
  const { left, right } = parseFormula(text.includes("~") ? text : `~ ${text}`);
  if (left) throw errorAt(left, `--${flag} has nothing to the left of ~.`);
  return right;
}

export function parseExpression(text: string): Expression {
  return new Parser(text).rest();
}

/**
 * Parses a list with commas, whose items are like the arguments of a call. A
 * one-sided formula gives its right side.
 */
export function parseList(text: string): Expression[] {
  const parser = new Parser(text);
  if (parser.accept("~")) return [parser.rest()];
  const items = [parser.argument()];
  while (parser.accept(",")) items.push(parser.argument());
  if (parser.next.kind !== "end") throw parser.unexpected();
  return items;
}

/** A column's name needs no backticks here; anything else is arithmetic, such as `1/v`. */
export function parseColumn(
  text: string,
  data: Pick<Table, "has">,
): Expression {
  return parseExpression(
    data.has(text) ? spell(text) : text.replace(/^\s*~/, ""),
  );
}
