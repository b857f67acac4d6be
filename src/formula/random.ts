import type { Factor } from "../data/factor.js";
import { checkLimit } from "../data/limits.js";
import type { Table } from "../data/table.js";
import { type Constants, missingValue } from "./evaluate.js";
import { groupFactor, type Grouping, groupingsOf } from "./groups.js";
import { recode } from "./levels.js";
import { type Columns, type ModelMatrix, modelMatrix } from "./matrix.js";
import { type Binary, deparse, errorAt } from "./syntax.js";
import { expandTerms, type Terms } from "./terms.js";

const MAX_RANDOM_TERMS = 100;

/** One block of correlated random effects. */
export interface RandomTerm extends Columns {
  group: string;
  /** All terms on the same group share this object. */
  factor: Factor;
}

interface Group extends Grouping {
  readonly factor: Factor;
  /** The names of the effects that vary over this group so far. */
  readonly effects: Set<string>;
}

/** A random term, in a form that can also code new data. */
export interface Block {
  readonly group: Group;
  readonly matrix: ModelMatrix;
}

export function randomBlocks(
  bars: readonly Binary[],
  table: Table,
  constants: Constants,
): Block[] {
  const groups = new Map<string, Group>();
  const groupOf = (grouping: Grouping): Group => {
    const key = grouping.parts.map(deparse).sort().join(":");
    const group = groups.get(key) ?? readGroup(grouping, table, constants);
    groups.set(key, group);
    return group;
  };
  const blocks: Block[] = [];
  for (const bar of bars) {
    const groupings = groupingsOf(bar.right);
    for (const effects of effectsOf(bar)) {
      const count = blocks.length + groupings.length;
      checkLimit("The formula", count, MAX_RANDOM_TERMS, "random terms");
      const matrix = modelMatrix(effects, table, constants);
      for (const group of groupings.map(groupOf)) {
        registerEffects(bar, group, matrix.columns.names);
        blocks.push({ group, matrix });
      }
    }
  }
  return blocks;
}

function readGroup(
  grouping: Grouping,
  table: Table,
  constants: Constants,
): Group {
  const { name, parts } = grouping;
  const factor = groupFactor(grouping, table, constants);
  const row = factor.codes.indexOf(-1);
  if (row >= 0) throw missingValue(name, table, row);
  return { name, parts, factor, effects: new Set() };
}

/** An effect listed twice would have two variances that cannot be told apart. */
function registerEffects(bar: Binary, group: Group, names: string[]): void {
  const repeated = names.find((name) => group.effects.has(name));
  if (repeated !== undefined) {
    const advice =
      repeated === "(Intercept)"
        ? ` For a slope alone, write (0 + x | ${group.name}).`
        : "";
    const message = `${repeated} already varies over "${group.name}".`;
    throw errorAt(bar, message + advice);
  }
  for (const name of names) group.effects.add(name);
}

/** The effects before a bar form one block for `|`, and one per term for `||`. */
function effectsOf(bar: Binary): Terms[] {
  const all = expandTerms(bar.left);
  const [misplaced] = [...all.bars, ...all.offsets];
  if (misplaced) throw errorAt(misplaced, "This cannot be in a random term.");
  if (!all.intercept && all.terms.length === 0) {
    throw errorAt(bar, "This random term has no effects.");
  }
  if (bar.operator === "|") return [all];
  const slopes = all.terms.map((term) => ({
    ...all,
    intercept: false,
    terms: [term],
  }));
  return all.intercept ? [{ ...all, terms: [] }, ...slopes] : slopes;
}

export function termOf(
  { group, matrix }: Block,
  { names, values } = matrix.columns,
  factor = group.factor,
): RandomTerm {
  return { names, values, group: group.name, factor };
}

/** Codes new data. A group that is new, or is not asked for, has the code -1. */
export function termsOn(
  blocks: readonly Block[],
  table: Table,
  constants: Constants,
  withGroups: boolean,
): RandomTerm[] {
  const factors = new Map<Group, Factor>();
  for (const group of new Set(blocks.map((block) => block.group))) {
    const { levels } = group.factor;
    const factor = withGroups
      ? recode(groupFactor(group, table, constants), levels, "ids")
      : { levels, codes: new Int32Array(table.rowCount).fill(-1) };
    factors.set(group, factor);
  }
  return blocks.map((block) =>
    termOf(block, block.matrix.on(table), factors.get(block.group)),
  );
}
