// Converts between a linear formula and the choices that the pickers show.
import { unlessRefused } from "../../errors.js";
import { parseFormula } from "../../formula/parse.js";
import { deparse, type Expression, namesIn } from "../../formula/syntax.js";
import { expandTerms, type Terms } from "../../formula/terms.js";

/** The variables of a main effect or an interaction. */
export type Term = readonly string[];

/** Every name is spelt as in a formula; what is not yet chosen is "". */
export interface Choices {
  readonly response: string;
  readonly terms: readonly Term[];
  /** The group of the first random term, and the slopes that vary over it. */
  readonly cluster: string;
  readonly slopes: readonly Term[];
  /**
   * The other parts of the formula, which the pickers of terms must preserve.
   */
  readonly kept: {
    readonly intercept: boolean;
    readonly offsets: readonly string[];
    readonly randomIntercept: boolean;
    readonly bar: string;
    readonly otherBars: readonly string[];
  };
}

/**
 * Parses a formula into choices. Returns undefined if it is incomplete or
 * invalid.
 */
export function choicesOf(formula: string): Choices | undefined {
  return unlessRefused(() => {
    const { left, right } = parseFormula(formula.trim() || "~ 1");
    const fixed = expandTerms(right);
    const first = fixed.bars.at(0);
    const effects = first && expandTerms(first.left);
    return {
      response: left ? deparse(left) : "",
      terms: termsOf(fixed),
      cluster: first ? deparse(first.right) : "",
      slopes: effects ? termsOf(effects) : [],
      kept: {
        intercept: fixed.intercept,
        offsets: fixed.offsets.map((offset) => `offset(${deparse(offset)})`),
        randomIntercept: effects?.intercept ?? true,
        bar: first?.operator ?? "|",
        otherBars: fixed.bars.slice(1).map((bar) => `(${deparse(bar)})`),
      },
    };
  });
}

/** The names on the right of a formula; none if it is incomplete or invalid. */
export function namesOf(formula: string): string[] {
  return unlessRefused(() => namesIn(parseFormula(formula).right)) ?? [];
}

function termsOf({ terms, variables }: Terms): Term[] {
  return terms.map((term) => term.map((k) => asOperand(variables[k])));
}

function asOperand(variable: Expression): string {
  const loose = variable.kind === "binary" || variable.kind === "unary";
  return loose ? `(${deparse(variable)})` : deparse(variable);
}

export function formulaOf(choices: Choices): string {
  const { response, terms, cluster, slopes, kept } = choices;
  const effects = [
    kept.randomIntercept || slopes.length === 0 ? "1" : "0",
    ...slopes.map(labelOf),
  ];
  const summands = [
    ...(kept.intercept ? [] : ["0"]),
    ...terms.map(labelOf),
    ...kept.offsets,
    ...(cluster ? [`(${effects.join(" + ")} ${kept.bar} ${cluster})`] : []),
    ...kept.otherBars,
  ];
  return `${response} ~ ${summands.join(" + ") || "1"}`.trim();
}

export function labelOf(term: Term): string {
  return term.join(":");
}

export function holds(terms: readonly Term[], term: Term): boolean {
  return terms.some((other) => same(other, term));
}

function same(a: Term, b: Term): boolean {
  return a.length === b.length && a.every((variable) => b.includes(variable));
}

/** Adds the term or takes it out. Main effects stay ahead of interactions. */
export function toggled(terms: readonly Term[], term: Term): Term[] {
  if (holds(terms, term)) return terms.filter((other) => !same(other, term));
  return [...terms, term].sort((a, b) => a.length - b.length);
}

/** Removes a variable, with its interactions and its random slope. */
export function without(choices: Choices, variable: string): Choices {
  const free = (term: Term): boolean => !term.includes(variable);
  const { terms, slopes } = choices;
  return { ...choices, terms: terms.filter(free), slopes: slopes.filter(free) };
}

/** Replaces one variable by another throughout the fixed part. */
export function replaced(choices: Choices, old: string, now: string): Choices {
  const terms = choices.terms.map((term) =>
    term.map((variable) => (variable === old ? now : variable)),
  );
  return { ...choices, terms };
}
