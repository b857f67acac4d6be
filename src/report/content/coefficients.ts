// Tables of estimates with their standard errors.
import type { Coefficient, Parameter } from "../../fit/result.js";
import { commonFormat, decimals, pValue } from "../../format.js";
import { type Block, grid, numberColumns, textColumns } from "./blocks.js";

export function coefficientGrid(coefficients: readonly Coefficient[]): Block {
  const format = commonFormat(coefficients.map(({ se }) => se));
  const robust = coefficients.some(({ robustSe }) => robustSe !== null);
  return grid(
    [
      ...textColumns(""),
      ...numberColumns("Estimate", "Std. error", "z", "p", "Robust s.e."),
    ],
    coefficients.map(({ name, estimate, se, z, p, robustSe, held }) => [
      name,
      format(estimate),
      ...(held ? ["held", "", ""] : [format(se), decimals(z, 2), pValue(p)]),
      robust && !held ? format(robustSe) : "",
    ]),
  );
}

/** For parameters that have no test against 0. */
export function parameterGrid(
  parameters: readonly (Parameter & { meaning?: string })[],
): Block {
  const format = commonFormat(parameters.map(({ se }) => se));
  return grid(
    [
      ...textColumns(""),
      ...numberColumns("Estimate", "Std. error"),
      ...textColumns("Meaning"),
    ],
    parameters.map(({ name, estimate, se, held, meaning = "" }) => [
      name,
      format(estimate),
      held ? "held" : format(se),
      meaning,
    ]),
  );
}
