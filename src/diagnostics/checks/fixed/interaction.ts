import type { Column } from "../../../../bindings/scores.js";
import { lazy } from "../../../memoise.js";
import { multiplyRows } from "../../../numeric/vector.js";
import { parseExpression } from "../../../formula/parse.js";
import {
  type Expression,
  operandsOf,
  titleOf,
} from "../../../formula/syntax.js";
import { withFixedTerm } from "../../findings/formulas.js";
import { onParameter } from "../../findings/phrases.js";
import { columnsOf } from "../../tests/covariate.js";
import type { Candidate } from "../candidate.js";
import type { Check } from "../check.js";
import {
  beyond,
  centredColumns,
  coefficientScores,
  hasFewLevels,
  type PredictorTerms,
  predictorTerms,
} from "../columns.js";

/** A covariate whose effect depends on another, or that lacks the main effect of such an interaction. */
export const interaction: Check<"interaction"> = {
  code: "interaction",
  part: "fixed",
  alternative: "two-sided",
  *candidates(model) {
    const pairs = predictorTerms(model).flatMap((predictor) => {
      const terms = termsOf(predictor);
      return terms.flatMap((second, i) =>
        terms.slice(0, i).map((first) => {
          const size = first.centred.length * second.centred.length;
          return { predictor, first, second, size };
        }),
      );
    });
    pairs.sort((a, b) => a.size - b.size);
    const tried = new Set<Term>();
    for (const { predictor, first, second } of pairs) {
      const candidate = (term: string, columns: Column[]): Candidate => ({
        term,
        parameter: predictor.parameter,
        scores: coefficientScores(predictor, columns),
      });
      const absent = [first, second].filter(({ isInModel }) => !isInModel());
      const lacksOnlyMainEffects =
        absent.length > 0 &&
        beyond(predictor.basis, products(first.plain, second.plain)).length ===
          0;
      if (!lacksOnlyMainEffects) {
        const label = `${first.label}:${second.label}`;
        yield candidate(label, products(first.centred, second.centred));
        continue;
      }
      for (const term of absent.filter((each) => !tried.has(each))) {
        tried.add(term);
        yield candidate(term.label, term.centred);
      }
    }
  },
  withoutCandidates: "The model lacks no product of two of its covariates.",

  describe(found) {
    const [first, second] = variablesIn(found.term);
    if (!second) {
      return `The model has ${titleOf(first)} only in an interaction, but it has a main effect${onParameter(found)} too.`;
    }
    return `The effect of ${titleOf(first)}${onParameter(found)} depends on ${titleOf(second)}.`;
  },
  largerModels: ({ term = "", parameter }, model) => [
    {
      label: `The ${isProduct(term) ? "interaction" : "main effect of"} ${term}`,
      change: withFixedTerm(model, term, parameter),
      term,
      redefines: true,
    },
  ],
  advise: ({ term }) =>
    isProduct(term)
      ? `Add ${term}, or read the two effects as averages over the rows.`
      : `Add ${term}, unless the design rules out its main effect.`,
};

interface Term {
  readonly label: string;
  readonly plain: Column[];
  readonly centred: Column[];
  /** Whether the model has its main effect. */
  readonly isInModel: () => boolean;
}

function termsOf({ covariates, basis }: PredictorTerms): Term[] {
  return covariates.filter(hasFewLevels).map((covariate) => {
    const plain = columnsOf(covariate);
    return {
      label: covariate.label,
      plain,
      centred: centredColumns(covariate),
      isInModel: lazy(() => beyond(basis, plain).length === 0),
    };
  });
}

function products(first: Column[], second: Column[]): Column[] {
  return first.flatMap((a) => second.map((b) => () => multiplyRows(a(), b())));
}

function variablesIn(term = ""): readonly Expression[] {
  const node = parseExpression(term);
  return node.kind === "binary" && node.operator === ":"
    ? operandsOf(node)
    : [node];
}

function isProduct(term?: string): boolean {
  return variablesIn(term).length > 1;
}
