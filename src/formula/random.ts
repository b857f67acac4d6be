import type { Factor } from "../data/factor.js";
import { checkLimit } from "../data/limits.js";
import type { Coding } from "./contrasts.js";
import { groupFactor, type Grouping, groupingsOf } from "./groups.js";
import { recode } from "./levels.js";
import { type Columns, type ModelMatrix, modelMatrix } from "./matrix.js";
import { missingValue, type Scope } from "./scope.js";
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
  /** The names of the effects in each of this group's terms so far. */
  readonly terms: string[][];
}

/** A random term, in a form that can also code new data. */
export interface Block {
  readonly group: Group;
  readonly matrix: ModelMatrix;
  readonly names: string[];
}

export function randomBlocks(
  bars: readonly Binary[],
  scope: Scope,
  coding: Coding,
): Block[] {
  const groups = new Map<string, Group>();
  const groupOf = (grouping: Grouping): Group => {
    const key = grouping.parts.map(deparse).sort().join(":");
    const group = groups.get(key) ?? readGroup(grouping, scope);
    groups.set(key, group);
    return group;
  };
  const blocks: Block[] = [];
  for (const bar of bars) {
    const groupings = groupingsOf(bar.right);
    for (const effects of effectsOf(bar)) {
      const count = blocks.length + groupings.length;
      checkLimit("The formula", count, MAX_RANDOM_TERMS, "random terms");
      const matrix = modelMatrix(effects, scope, coding);
      for (const group of groupings.map(groupOf)) {
        const names = registerEffects(bar, group, matrix.columns.names);
        blocks.push({ group, matrix, names });
      }
    }
  }
  return blocks;
}

function readGroup(grouping: Grouping, scope: Scope): Group {
  const { name, parts } = grouping;
  const factor = groupFactor(parts, scope);
  const row = factor.codes.indexOf(-1);
  if (row >= 0) throw missingValue(name, scope.table, row);
  return { name, parts, factor, terms: [] };
}

/**
 * Records a term's effects, and returns their names. Terms may overlap, as
 * (x | g) and (t | g) do in the intercept, whose second copy is then called
 * "(Intercept).1". A term that lies wholly within another adds nothing.
 */
function registerEffects(bar: Binary, group: Group, names: string[]): string[] {
  const within = (inner: string[], outer: string[]): boolean =>
    inner.every((name) => outer.includes(name));
  for (const earlier of group.terms) {
    if (!within(earlier, names) && !within(names, earlier)) continue;
    const repeated = names.find((name) => earlier.includes(name));
    const advice =
      repeated === "(Intercept)"
        ? ` For a slope alone, write (0 + x | ${group.name}).`
        : "";
    const message = `${repeated} already varies over "${group.name}".`;
    throw errorAt(bar, message + advice);
  }
  const distinct = names.map((name) => {
    const copies = group.terms.filter((term) => term.includes(name)).length;
    return copies > 0 ? `${name}.${copies}` : name;
  });
  group.terms.push(names);
  return distinct;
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
  { group, matrix, names }: Block,
  { values } = matrix.columns,
  factor = group.factor,
): RandomTerm {
  return { names, values, group: group.name, factor };
}

/** Codes new data. A group that is new, or is not asked for, has the code -1. */
export function termsOn(
  blocks: readonly Block[],
  scope: Scope,
  withGroups: boolean,
): RandomTerm[] {
  const factors = new Map<Group, Factor>();
  for (const group of new Set(blocks.map((block) => block.group))) {
    const { levels } = group.factor;
    const factor = withGroups
      ? recode(groupFactor(group.parts, scope), levels, "ids")
      : { levels, codes: new Int32Array(scope.table.rowCount).fill(-1) };
    factors.set(group, factor);
  }
  return blocks.map((block) =>
    termOf(block, block.matrix.on(scope), factors.get(block.group)),
  );
}
