import type { Design } from "../formula/design.js";

/** One linear predictor: a GLM's only one, or a nonlinear parameter. */
export interface Predictor {
  /** The nonlinear parameter's name. */
  readonly name: string | undefined;
  readonly design: Design;
  /** Whether its random effects are independent of other predictors'. */
  readonly independent: boolean;
  /** The size of a change in it that matters. */
  readonly unit: number;
  /** A nonlinear parameter's starting value. */
  readonly start: number;
}

/** Names columns as nlme does: `Asym.VarietyP`, or `Asym` for a lone intercept. */
export function qualify(
  { name }: Pick<Predictor, "name">,
  names: readonly string[],
): string[] {
  if (name === undefined) return [...names];
  if (names.length === 1 && names[0] === "(Intercept)") return [name];
  return names.map((column) => `${name}.${column}`);
}
