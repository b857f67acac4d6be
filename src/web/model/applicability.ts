// Which options apply to the model in the form. The others are hidden.
import { type Family, linksOf } from "../../model/families/family.js";
import { takesZeroModel } from "../../model/families/zeros.js";
import type { FitOptions } from "../../model/options.js";

/** What the form knows of its model before it is fitted. */
export interface Outline {
  readonly family: Family;
  /** Whether the formula is a nonlinear mean, or may be about to become one. */
  readonly nonlinear: boolean;
  readonly oneFactor: boolean;
}

/** Whether each option applies or, for a menu, the choices that do. */
export type Applicable = Readonly<Record<string, boolean | readonly string[]>>;

export function applicableTo({
  family,
  nonlinear,
  oneFactor,
}: Outline): Applicable {
  const { normal = false, support, parameters, methods = [] } = family;
  const links = linksOf(family);
  return {
    link: links.length > 1 && links,
    method: methods.length > 0 && methods,
    points: oneFactor && (nonlinear || !normal),
    random: oneFactor,
    randomVariance: oneFactor,
    start: nonlinear,
    param: nonlinear,
    variance: normal,
    correlation: normal,
    weights: support.continuous || support.kind === "successes",
    dispersion: parameters.length > 0,
    zeroInflation: takesZeroModel(family, "inflation"),
    hurdle: takesZeroModel(family, "hurdle"),
  } satisfies { [Name in keyof FitOptions]?: Applicable[string] };
}
