// A model that can all but reproduce its response may have its highest likelihood
// at extreme values. The way there can be too narrow for any search to find.
import type { Block } from "../../model/blocks.js";
import type { Note } from "../../note.js";
import { sum } from "../../numeric/vector.js";
import type { Estimate } from "../estimate.js";

const FEWEST_ROWS_PER_PARAMETER = 2;

export function fewRowsNote(fit: Estimate): Note | undefined {
  const cause = saturation(fit) ?? manyParameters(fit);
  if (!cause) return undefined;
  return {
    code: "few-rows",
    message: `${cause}. These estimates are a maximum of the likelihood, but it may be higher at extreme values. Trust them little, and try a simpler model.`,
  };
}

function manyParameters({ model, theta }: Estimate): string | undefined {
  const { rowCount } = model.table;
  if (rowCount >= FEWEST_ROWS_PER_PARAMETER * theta.length) return undefined;
  return `The model has ${theta.length} parameters for ${rowCount} rows`;
}

/** Whether one factor's effects and the fixed ones leave no residual degrees of freedom. */
function saturation({ model, response }: Estimate): string | undefined {
  const { family, fixed, random, residual } = model;
  if (!family.support.continuous || !residual.dispersion?.hasFreeIntercept) {
    return undefined;
  }
  // The zeros of a hurdle say nothing of the residual variance.
  const rows = [...response.keys()].filter(
    (row) => !family.zeroModel || response[row] > 0,
  );
  const reproduced = ({ group, factor }: Block): number => {
    const effects = random.effects.filter(
      (effect) => effect.group === group,
    ).length;
    const sizes = new Int32Array(factor.levels.length);
    for (const row of rows) sizes[factor.codes[row]]++;
    // A fixed effect adds nothing if its term is random too, as it usually is.
    const further = Math.max(fixed.names.length - effects, 0);
    return further + sum([...sizes].map((size) => Math.min(size, effects)));
  };
  const block = random.blocks.find((each) => reproduced(each) >= rows.length);
  if (!block) return undefined;
  return `The fixed effects and the random effects by "${block.group}" are enough to fit every row exactly`;
}
