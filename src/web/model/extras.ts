// Menus for the usual additions to a model: a further grouping factor, trials,
// weights and extra zeros. Like the pickers, they only rewrite the form's fields.
import { spell } from "../../formula/syntax.js";
import type { Family } from "../../model/families/family.js";
import { takesZeroModel } from "../../model/families/zeros.js";
import type { Contents } from "../background/jobs.js";
import type { ColumnSummary } from "../data/summary.js";
import { byId, fillMenu } from "../dom.js";
import type { Options } from "../form/fields.js";
import { type Choices, formulaOf } from "./choices.js";

export interface FormState {
  readonly options: Options;
  readonly family: Family;
  /** Undefined for a nonlinear or an incomplete formula. */
  readonly choices: Choices | undefined;
  readonly contents: Contents;
}

interface Menu {
  /** Values with their labels. The empty one comes first. */
  readonly entries: readonly (readonly [value: string, label: string])[];
  readonly chosen: string;
  /** The options that change when a value is picked. */
  pick(value: string): Options;
}

/** By their ids in index.html. One that does not apply gives undefined. */
const MENUS: Record<string, (state: FormState) => Menu | undefined> = {
  "further-group": furtherGroupMenu,
  trials: trialsMenu,
  weights: weightsMenu,
  zeros: zerosMenu,
};

export function showExtras(
  state: FormState,
  onPick: (change: Options) => void,
): void {
  for (const [id, menuFor] of Object.entries(MENUS)) {
    const menu = menuFor(state);
    (byId(id).parentElement as HTMLElement).hidden = !menu;
    if (!menu) continue;
    const select = fillMenu(id, menu.entries, menu.chosen);
    select.onchange = () => onPick(menu.pick(select.value));
  }
}

const entryOf = ({ name }: ColumnSummary): [string, string] => [
  spell(name),
  name,
];

/** The columns that could hold a size: numbers that are never negative. */
function sizesIn({ columns }: Contents, response = ""): ColumnSummary[] {
  return columns.filter(
    ({ name, range }) => range && range[0] >= 0 && spell(name) !== response,
  );
}

function furtherGroupMenu({ choices, contents }: FormState): Menu | undefined {
  if (!choices?.cluster) return undefined;
  const { response, cluster, kept } = choices;
  const entries = contents.columns
    .filter(({ range, whole }) => whole || !range)
    .filter(({ distinct }) => distinct > 1)
    .map(entryOf)
    .filter(([value]) => value !== response && value !== cluster)
    .flatMap(([value, name]): [string, string][] => [
      [`(1 | ${value})`, name],
      [`(1 | ${cluster}:${value})`, `${name} within ${cluster}`],
    ])
    .filter(([bar]) => !kept.otherBars.includes(bar));
  return {
    entries: [["", "Add a column"], ...entries],
    chosen: "",
    pick: (bar) => ({
      formula: formulaOf({
        ...choices,
        kept: { ...kept, otherBars: [...kept.otherBars, bar] },
      }),
    }),
  };
}

/** A response as this menu writes it, with its successes and its trials. */
const OUT_OF = /^cbind\((.+), (.+) - \1\)$/s;

/** Successes go into cbind() with their failures, and a proportion takes weights. */
function trialsMenu(state: FormState): Menu | undefined {
  const { choices, contents, family, options } = state;
  if (!choices || family.support.kind !== "successes") return undefined;
  const [, successes = choices.response, trials] =
    OUT_OF.exec(choices.response) ?? [];
  const column = contents.columns.find(({ name }) => spell(name) === successes);
  if (!column?.range || (column.binary && column.whole)) return undefined;
  const counts = sizesIn(contents, successes).filter(({ whole }) => whole);
  return {
    entries: [["", "Choose a column"], ...counts.map(entryOf)],
    chosen: trials ?? String(options.weights ?? ""),
    pick(size) {
      if (!column.whole) return { weights: size };
      const response = size
        ? `cbind(${successes}, ${size} - ${successes})`
        : successes;
      return { formula: formulaOf({ ...choices, response }) };
    },
  };
}

function weightsMenu(state: FormState): Menu | undefined {
  const { choices, contents, family, options } = state;
  if (!family.support.continuous) return undefined;
  return {
    entries: [
      ["", "None"],
      ...sizesIn(contents, choices?.response).map(entryOf),
    ],
    chosen: String(options.weights ?? ""),
    pick: (weights) => ({ weights }),
  };
}

const ZERO_MODELS = [
  ["inflation", "zeroInflation", "Zero inflation"],
  ["hurdle", "hurdle", "A hurdle"],
] as const;

function zerosMenu({
  family,
  options,
  choices,
  contents,
}: FormState): Menu | undefined {
  const isBinary = contents.columns.some(
    ({ name, binary }) => binary && spell(name) === choices?.response,
  );
  const models = ZERO_MODELS.filter(([model]) => takesZeroModel(family, model));
  if (isBinary || models.length === 0) return undefined;
  const chosen = models.find(([, option]) => options[option])?.[1] ?? "";
  return {
    entries: [
      ["", "As the family expects"],
      ...models.map(([, option, label]) => [option, label] as const),
    ],
    chosen,
    pick: (option) => ({
      zeroInflation: undefined,
      hurdle: undefined,
      ...(option && { [option]: options[chosen] ?? "~ 1" }),
    }),
  };
}
