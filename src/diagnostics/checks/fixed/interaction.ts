import { multiplyRows } from "../../../numeric/vector.js";
import { parseExpression } from "../../../formula/parse.js";
import { operandsOf, titleOf } from "../../../formula/syntax.js";
import { withFixedTerm } from "../../findings/formulas.js";
import { onParameter } from "../../findings/phrases.js";
import type { Check } from "../check.js";
import {
  centredColumns,
  coefficientScores,
  hasFewLevels,
  predictorTerms,
} from "../columns.js";

/** A covariate whose effect depends on another. */
export const interaction: Check<"interaction"> = {
  code: "interaction",
  part: "fixed",
  alternative: "two-sided",
  *candidates(model) {
    const pairs = predictorTerms(model).flatMap((predictor) => {
      const terms = predictor.covariates
        .filter(hasFewLevels)
        .map((each) => ({ label: each.label, columns: centredColumns(each) }));
      return terms.flatMap((second, i) =>
        terms.slice(0, i).map((first) => {
          const size = first.columns.length * second.columns.length;
          return { predictor, first, second, size };
        }),
      );
    });
    pairs.sort((a, b) => a.size - b.size);
    for (const { predictor, first, second } of pairs) {
      const products = first.columns.flatMap((a) =>
        second.columns.map((b) => () => multiplyRows(a(), b())),
      );
      yield {
        term: `${first.label}:${second.label}`,
        parameter: predictor.parameter,
        scores: coefficientScores(predictor, products),
      };
    }
  },
  withoutCandidates: "The model lacks no product of two of its covariates.",

  describe(found) {
    const [first, second] = operandsOf(parseExpression(found.term ?? ""));
    return `The effect of ${titleOf(first)}${onParameter(found)} depends on ${titleOf(second)}.`;
  },
  largerModels: ({ term = "", parameter }, model) => [
    {
      label: `The interaction ${term}`,
      change: withFixedTerm(model, term, parameter),
      term,
      redefines: true,
    },
  ],
  advise: ({ term }) =>
    `Add ${term}, or read the two effects as averages over the rows.`,
};
