// Which coefficients can be compared between two models, one by one.
import { parseExpression } from "../../formula/parse.js";
import { namesIn } from "../../formula/syntax.js";
import type { Variable } from "../../formula/variables.js";
import { INTERCEPT } from "../../model/auxiliary.js";
import type { Model } from "../../model/model.js";
import { qualify } from "../../model/predictor.js";

/** The names of the columns of splines and polynomials, none of which means anything alone. */
export function basisColumns({ predictors }: Model): string[] {
  return predictors
    .flatMap(({ design }) => design.variables)
    .flatMap((each) => (each.kind === "number" && each.basis?.names) || []);
}

/**
 * The coefficients that new terms give another meaning: those of the same columns
 * of the data, those that interact with them, and the intercept.
 */
export function redefinedCoefficients(
  { predictors }: Model,
  terms: readonly string[],
): Set<string> {
  const columns = terms.flatMap((term) => namesIn(parseExpression(term)));
  const isAffected = ({ expression }: Variable): boolean =>
    namesIn(expression).some((name) => columns.includes(name));
  return new Set(
    predictors.flatMap((predictor) => {
      const { fixed, variables } = predictor.design;
      const parts = variables.filter(isAffected).flatMap(namePartsOf);
      const affected = fixed.names
        .map((name) => `:${name}:`)
        .filter((name) => parts.some((part) => name.includes(part)));
      return qualify(predictor, fixed.names).filter((_, i) =>
        fixed.names[i] === INTERCEPT
          ? parts.length > 0
          : affected.some((name) => name.includes(`:${fixed.names[i]}:`)),
      );
    }),
  );
}

/** How a variable appears in its coefficients' names, once they stand between colons. */
function namePartsOf(variable: Variable): string[] {
  if (variable.kind === "factor") return [`:${variable.label}`];
  return (variable.basis?.names ?? [variable.label]).map((name) => `:${name}:`);
}
