import type { Cells } from "../../../../bindings/scores.js";
import { rank } from "../../../data/factor.js";
import { Evaluator } from "../../../formula/evaluate.js";
import { groupFactor } from "../../../formula/groups.js";
import { parseExpression } from "../../../formula/parse.js";
import { spell, titleOf } from "../../../formula/syntax.js";
import type { Model } from "../../../model/model.js";
import { constantColumn } from "../../../numeric/vector.js";
import { withRandomEffect } from "../../findings/formulas.js";
import type { Check } from "../check.js";
import { beyond, predictorTerms } from "../columns.js";
import { cellsOf, groupsOf, isNested } from "../groups.js";

/** A grouping factor that the model could have. */
interface NewGroup {
  readonly name: string;
  readonly cells: Cells;
}

/** A grouping factor that the model lacks. The place's `group` is the new factor. */
export const grouping: Check<"grouping"> = {
  code: "grouping",
  part: "random",
  alternative: "greater",
  *candidates(model) {
    const { rowCount } = model.table;
    const known: Cells[] = [...groupsOf(model)];
    const column = (): Float64Array => constantColumn(1, rowCount);
    const target = model.nonlinear ? "mean" : 0;
    for (const { name, cells } of newGroups(model)) {
      const isSame = (other: Cells): boolean =>
        other.count === cells.count && isNested(other, cells);
      // An effect for each row is the residual, or overdispersion.
      if (cells.count < 2 || cells.count === rowCount) continue;
      if (known.some(isSame) || isFixed(model, cells)) continue;
      known.push(cells);
      yield {
        group: name,
        scores: [{ kind: "variance-component", column, target, cells }],
      };
    }
  },
  withoutCandidates: "The model's variables form no further grouping factor.",

  describe: ({ group }) =>
    `Rows with the same ${group} are more alike than the model allows for.`,
  largerModels({ group = "" }, model) {
    if (model.nonlinear) return [];
    const change = withRandomEffect(model, "1", group);
    return [{ label: `A random intercept by ${group}`, change }];
  },
  advise: ({ group }) =>
    `The standard errors of effects that vary between the levels of ${group} are probably too small. Give that factor a random or a fixed effect.`,
  explains: ["serial-correlation", "overdispersion"],
};

/**
 * The `a` and `b` of a factor `a:b`, the combinations of two crossed factors, and
 * those of a grouping factor with a fixed one.
 */
function* newGroups(model: Model): Generator<NewGroup> {
  const { table } = model;
  const groups = groupsOf(model);
  for (const { name } of groups) {
    for (const part of name.split(":").filter((each) => table.has(each))) {
      const parts = [parseExpression(spell(part))];
      const factor = groupFactor(parts, new Evaluator(table));
      yield { name: part, cells: cellsOf(factor) };
    }
  }
  for (const [i, second] of groups.entries()) {
    for (const first of groups.slice(0, i)) {
      yield combined(first.name, first, second.name, second);
    }
  }
  const variables = model.predictors.flatMap(({ design }) => design.variables);
  for (const group of groups) {
    for (const variable of variables) {
      // Two levels make a slope.
      if (variable.kind !== "factor") continue;
      if (variable.factor.levels.length === 2) continue;
      const name = titleOf(variable.expression);
      yield combined(group.name, group, name, cellsOf(variable.factor));
    }
  }
}

function combined(aName: string, a: Cells, bName: string, b: Cells): NewGroup {
  const pairs = new Float64Array(a.codes).map(
    (code, row) => code * b.count + b.codes[row],
  );
  const { codes, distinct } = rank(pairs);
  const parts = new Set([...aName.split(":"), ...bName.split(":")]);
  const cells = { codes, count: distinct.length };
  return { name: [...parts].join(":"), cells };
}

/** Whether the fixed effects already give each cell a mean of its own. */
function isFixed(model: Model, { count, codes }: Cells): boolean {
  const [{ basis }] = predictorTerms(model);
  if (model.nonlinear || count > basis.length) return false;
  // No smaller model spans a column whose values are as unrelated as these.
  const irregular = (): Float64Array => new Float64Array(codes).map(Math.cos);
  return beyond(basis, [irregular]).length === 0;
}
