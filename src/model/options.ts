import { InputError } from "../errors.js";
import { oneOf, refuseUnknown } from "../options.js";
import {
  FAMILIES,
  FAMILY_NAMES,
  type FamilyName,
  linksOf,
} from "./families/index.js";
import type { LinkName } from "./families/links.js";

/** What to fit. Each option is the command's flag of the same name. */
export interface FitOptions {
  /** In lme4's notation, or a nonlinear mean. */
  formula: string;
  /** Default: `gaussian`. */
  family?: FamilyName;
  /** Default: `identity` for Gaussian, `logit` for binomial, else `log`. */
  link?: LinkName;
  /**
   * The contrasts of unordered factors: differences from the first level, or
   * effects that sum to zero, as R's contr.sum. Default: `treatment`.
   */
  coding?: "treatment" | "sum";
  /** Adaptive Gauss-Hermite nodes a dimension; 1 is Laplace. Default: `auto`. */
  points?: number | "auto";
  /** Default: `ml`. */
  method?: "ml" | "reml" | "hl1" | "hl2";
  /** The law of the random effects. Default: `normal`. */
  random?: "normal" | `${"mixture" | "snp" | "t"}:${number}`;
  /** Cluster-level terms of the log random-effect variance, as `~ group`. */
  randomVariance?: string;
  /** Parameters to keep at given values, by their names in the result. */
  hold?: Readonly<Record<string, number>> | string;
  /** The parameters of a nonlinear formula, with starting values. */
  start?: Readonly<Record<string, number>> | string;
  /** Formulas of nonlinear parameters, as `Asym ~ 1 + (1 | Plot)`. */
  param?: string | readonly string[];
  /** An error SD proportional to a power of the mean. */
  variance?: "constant" | "power";
  /** The correlation of errors over a cluster's rows, in their order. */
  correlation?: "independent" | "ar1";
}

/** Checked options with every default filled in; valid as options again. */
export interface Specification extends Required<
  Omit<FitOptions, "randomVariance">
> {
  randomVariance: string | undefined;
  hold: Readonly<Record<string, number>>;
  start: Readonly<Record<string, number>>;
  param: readonly string[];
}

const MAX_POINTS = 500;

export function specify(options: FitOptions): Specification {
  if (typeof options?.formula !== "string") {
    throw new InputError('A formula is needed, such as "y ~ x + (1 | group)".');
  }
  const family = oneOf("family", options.family, FAMILY_NAMES);
  const specification: Specification = {
    formula: options.formula,
    family,
    link: oneOf(
      `link for the ${family} family`,
      options.link,
      linksOf(FAMILIES[family]),
    ),
    coding: oneOf("coding", options.coding, ["treatment", "sum"]),
    points: readPoints(options.points ?? "auto"),
    method: oneOf("method", options.method, ["ml", "reml", "hl1", "hl2"]),
    random: options.random ?? "normal",
    randomVariance: options.randomVariance,
    hold: readValues("hold", options.hold ?? {}),
    start: readValues("start", options.start ?? {}),
    param: [options.param ?? []].flat(),
    variance: oneOf("variance", options.variance, ["constant", "power"]),
    correlation: oneOf("correlation", options.correlation, [
      "independent",
      "ar1",
    ]),
  };
  refuseUnknown(options, Object.keys(specification));
  return specification;
}

function readPoints(points: number | string): number | "auto" {
  if (points === "auto") return points;
  const count = Number(points);
  if (Number.isInteger(count) && count >= 1 && count <= MAX_POINTS) {
    return count;
  }
  throw new InputError(
    `--points must be auto or a whole number from 1 to ${MAX_POINTS}, not "${points}".`,
  );
}

function readValues(
  flag: string,
  given: Readonly<Record<string, number>> | string,
): Record<string, number> {
  const entries =
    typeof given === "string"
      ? readAssignments(flag, given)
      : Object.entries(given);
  entries.forEach(([name, value], index) => {
    if (!Number.isFinite(value)) {
      throw new InputError(`--${flag} needs a finite number for "${name}".`);
    }
    if (entries.findIndex(([other]) => other === name) < index) {
      throw new InputError(`--${flag} gives "${name}" twice.`);
    }
  });
  return Object.fromEntries(entries);
}

/** `a=1,b=2`. A name may hold commas, so each item ends at its number. */
function readAssignments(flag: string, text: string): [string, number][] {
  const item = /(.+?)=\s*([^,=()]*)(?:,|$)/gy;
  const matches = [...text.matchAll(item)];
  if (matches.map(([whole]) => whole).join("") !== text) {
    throw new InputError(
      `--${flag} takes name=value pairs, as in a=1,b=2, not "${text}".`,
    );
  }
  return matches.map(([, name, value]) => [
    name.trim(),
    value.trim() ? Number(value) : NaN,
  ]);
}
