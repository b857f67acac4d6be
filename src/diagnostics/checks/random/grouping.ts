import type { Factor } from "../../../data/factor.js";
import { Evaluator } from "../../../formula/evaluate.js";
import { groupFactor } from "../../../formula/groups.js";
import { crossFactors } from "../../../formula/levels.js";
import { parseExpression } from "../../../formula/parse.js";
import { spell, titleOf } from "../../../formula/syntax.js";
import { isNested } from "../../../model/cells.js";
import type { Model } from "../../../model/model.js";
import { constantColumn } from "../../../numeric/vector.js";
import { withRandomEffect } from "../../findings/formulas.js";
import type { Check } from "../check.js";
import { beyond, predictorTerms } from "../columns.js";
import { groupsOf } from "../groups.js";

/** A grouping factor that the model could have. */
interface NewGroup extends Factor {
  readonly name: string;
}

/** A grouping factor that the model lacks. The place's `group` is the new factor. */
export const grouping: Check<"grouping"> = {
  code: "grouping",
  part: "random",
  alternative: "greater",
  *candidates(model) {
    const { rowCount } = model.table;
    const known: Factor[] = [...groupsOf(model)];
    const column = (): Float64Array => constantColumn(1, rowCount);
    const target = model.nonlinear ? "mean" : 0;
    for (const by of newGroups(model)) {
      const { length } = by.levels;
      const isSame = (other: Factor): boolean =>
        other.levels.length === length && isNested(other, by);
      // An effect for each row is the residual, or overdispersion.
      if (length < 2 || length === rowCount) continue;
      if (known.some(isSame) || isFixed(model, by)) continue;
      known.push(by);
      yield {
        group: by.name,
        scores: [{ kind: "variance-component", column, target, by }],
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
};

/**
 * The `a` and `b` of a factor `a:b`, the combinations of two crossed factors, and
 * those of a grouping factor with a fixed one.
 */
export function* newGroups(model: Model): Generator<NewGroup> {
  const { table } = model;
  const groups = groupsOf(model);
  for (const { name } of groups) {
    for (const part of name.split(":").filter((each) => table.has(each))) {
      const parts = [parseExpression(spell(part))];
      const factor = groupFactor(parts, new Evaluator(table));
      yield { ...factor, name: part };
    }
  }
  for (const [i, second] of groups.entries()) {
    for (const first of groups.slice(0, i)) {
      yield combined(first, second);
    }
  }
  const variables = model.predictors.flatMap(({ design }) => design.variables);
  for (const group of groups) {
    for (const variable of variables) {
      // Two levels make a slope.
      if (variable.kind !== "factor") continue;
      if (variable.factor.levels.length === 2) continue;
      const name = titleOf(variable.expression);
      yield combined(group, { ...variable.factor, name });
    }
  }
}

function combined(first: NewGroup, second: NewGroup): NewGroup {
  const parts = new Set([first, second].flatMap(({ name }) => name.split(":")));
  const factor = crossFactors(first, second, (a, b) => `${a}:${b}`);
  return { ...factor, name: [...parts].join(":") };
}

/** Whether the fixed effects already give each level a mean of its own. */
function isFixed(model: Model, { levels, codes }: Factor): boolean {
  const [{ basis }] = predictorTerms(model);
  if (model.nonlinear || levels.length > basis.length) return false;
  // No smaller model spans a column whose values are as unrelated as these.
  const irregular = (): Float64Array => new Float64Array(codes).map(Math.cos);
  return beyond(basis, [irregular]).length === 0;
}
