// The checkboxes for building a formula, given the columns and the choices so
// far.
import { spell } from "../../formula/syntax.js";
import type { Contents } from "../background/jobs.js";
import { mayVaryWithin } from "../data/nesting.js";
import type { ColumnSummary } from "../data/summary.js";
import {
  type Choices,
  holds,
  labelOf,
  replaced,
  type Term,
  toggled,
  without,
} from "./choices.js";

export interface TermCheckbox {
  readonly label: string;
  readonly checked: boolean;
  /** The choices once it is ticked or cleared. */
  toggle(): Choices;
}

/** Beyond these sizes, searching a list is slower than typing the formula. */
const MAX_COLUMNS = 60;
const MAX_CROSSED = 6;
/** A number column with more values is unlikely to hold codes of categories. */
const MAX_CODES = 12;

/** The rows of checkboxes, by title. A row may be empty. */
export function checkboxesFor(
  choices: Choices,
  { columns, table }: Contents,
): Record<string, TermCheckbox[]> {
  const numbers = columns.filter(({ kind }) => kind === "number");
  const cluster = columns.find(({ name }) => spell(name) === choices.cluster);
  const present = variablesOf(choices);
  const slopeCandidates = numbers
    .map(({ name }) => name)
    .filter((name) => present.includes(spell(name)))
    .filter((name) => !cluster || mayVaryWithin(table, name, cluster.name))
    .map((name) => [spell(name)]);
  return {
    Terms: mainEffects(choices, columns),
    "As categories": categories(choices, numbers),
    Interactions: interactions(choices),
    "Random slopes": choices.cluster
      ? termCheckboxes(choices, "slopes", slopeCandidates, choices.slopes)
      : [],
    "Other groups": otherGroups(choices),
  };
}

/** The random terms after the first. They are added from a menu, and cleared here. */
function otherGroups(choices: Choices): TermCheckbox[] {
  const { kept } = choices;
  return kept.otherBars.map((bar) => ({
    label: bar.replace(/^\(1 \| (.*)\)$/s, "$1"),
    checked: true,
    toggle: () => ({
      ...choices,
      kept: {
        ...kept,
        otherBars: kept.otherBars.filter((other) => other !== bar),
      },
    }),
  }));
}

const asFactor = (variable: string): string => `factor(${variable})`;

function variablesOf({ terms }: Choices): string[] {
  return terms.filter((term) => term.length === 1).flat();
}

function mainEffects(
  choices: Choices,
  columns: readonly ColumnSummary[],
): TermCheckbox[] {
  const { terms, response, cluster } = choices;
  const present = variablesOf(choices);
  const names = new Map(
    columns.slice(0, MAX_COLUMNS).map(({ name }) => [spell(name), name]),
  );
  const free = [...names.keys()]
    .filter((name) => name !== response && name !== cluster)
    .map((name) => (present.includes(asFactor(name)) ? asFactor(name) : name));
  return [...new Set([...free, ...present])].map((variable) => ({
    label: names.get(variable) ?? variable,
    checked: present.includes(variable),
    toggle: () =>
      present.includes(variable)
        ? without(choices, variable)
        : { ...choices, terms: toggled(terms, [variable]) },
  }));
}

function categories(
  choices: Choices,
  numbers: readonly ColumnSummary[],
): TermCheckbox[] {
  const present = variablesOf(choices);
  return numbers.flatMap(({ name, distinct }) => {
    const variable = spell(name);
    const checked = present.includes(asFactor(variable));
    const coded = distinct > 2 && distinct <= MAX_CODES;
    if (!checked && !(coded && present.includes(variable))) return [];
    const toggle = (): Choices =>
      checked
        ? replaced(choices, asFactor(variable), variable)
        : replaced(choices, variable, asFactor(variable));
    return { label: name, checked, toggle };
  });
}

function interactions(choices: Choices): TermCheckbox[] {
  const crossed = variablesOf(choices).slice(0, MAX_CROSSED);
  const pairs = crossed.flatMap((first, i) =>
    crossed.slice(i + 1).map((second) => [first, second]),
  );
  const present = choices.terms.filter((term) => term.length > 1);
  return termCheckboxes(choices, "terms", pairs, present);
}

/** The usual terms, and then any others that the formula has. */
function termCheckboxes(
  choices: Choices,
  part: "terms" | "slopes",
  usual: readonly Term[],
  present: readonly Term[],
): TermCheckbox[] {
  const others = present.filter((term) => !holds(usual, term));
  return [...usual, ...others].map((term) => ({
    label: labelOf(term),
    checked: holds(present, term),
    toggle: () => ({ ...choices, [part]: toggled(choices[part], term) }),
  }));
}
