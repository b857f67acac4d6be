import { InputError } from "../errors.js";
import { oneOf, refuseUnknown } from "../options.js";
import { linksOf } from "./families/family.js";
import {
  FAMILIES,
  FAMILY_ALIASES,
  FAMILY_NAMES,
  type FamilyAlias,
  type FamilyName,
} from "./families/index.js";
import type { LinkName } from "./families/links.js";
import { refuseRValues } from "./r-values.js";

/** What to fit. Each option is the command's flag of the same name. */
export interface FitOptions {
  /** In lme4's notation, or a nonlinear mean. */
  formula: string;
  /** The distribution of the response. R's names are taken too. Default: `gaussian`. */
  family?: FamilyName | FamilyAlias;
  /** Default: `identity` for real numbers, `logit` for proportions and categories, else `log`. */
  link?: LinkName;
  /**
   * The contrasts of unordered factors: differences from the first level, or
   * effects that sum to zero, as R's contr.sum. Default: `treatment`.
   */
  coding?: "treatment" | "sum";
  /** Adaptive Gauss-Hermite nodes per dimension; 1 is Laplace. Default: `auto`. */
  points?: number | "auto";
  /** Maximum likelihood, REML, or the h-likelihood of the first or second order. Default: `ml`. */
  method?: "ml" | "reml" | "hl1" | "hl2";
  /** The distribution of the random effects. Default: `normal`. */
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
  /**
   * The correlation of Gaussian errors within a cluster: `ar1` follows the order of
   * the rows, and `ar1(time)` is ρ to the power of the distance in that column.
   */
  correlation?: "independent" | "ar1" | `ar1(${string})`;
  /** A column of trials for a proportion, or of precisions for a continuous response. */
  weights?: string;
  /** Terms of the log of the family's dispersion parameter, as `~ sex`. */
  dispersion?: string;
  /** Terms of the logit of the chance of an extra zero, as `~ 1`. */
  zeroInflation?: string;
  /** Terms of the logit of the chance of a zero; the family then describes the rest. */
  hurdle?: string;
}

/** The options that have no default. */
type Optional =
  "randomVariance" | "weights" | "dispersion" | "zeroInflation" | "hurdle";

/** Checked options with every default filled in; valid as options again. */
export interface Specification
  extends Required<Omit<FitOptions, Optional>>, Pick<FitOptions, Optional> {
  family: FamilyName;
  hold: Readonly<Record<string, number>>;
  start: Readonly<Record<string, number>>;
  param: readonly string[];
}

const MAX_POINTS = 500;

export function specify(options: FitOptions): Specification {
  if (typeof options?.formula !== "string") {
    throw new InputError('A formula is needed, such as "y ~ x + (1 | group)".');
  }
  refuseRValues(options);
  const family = readFamily(options.family);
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
    randomVariance: readText("random-variance", options.randomVariance),
    hold: readValues("hold", options.hold ?? {}),
    start: readValues("start", options.start ?? {}),
    param: [options.param ?? []].flat(),
    variance: oneOf("variance", options.variance, ["constant", "power"]),
    correlation: readCorrelation(options.correlation),
    weights: readText("weights", options.weights),
    dispersion: readText("dispersion", options.dispersion),
    zeroInflation: readText("zero-inflation", options.zeroInflation),
    hurdle: readText("hurdle", options.hurdle),
  };
  refuseUnknown(options, Object.keys(specification));
  return specification;
}

function readFamily(name: FitOptions["family"]): FamilyName {
  const alias = Object.entries(FAMILY_ALIASES).find(([each]) => each === name);
  return alias?.[1] ?? oneOf("family", name, FAMILY_NAMES);
}

function readCorrelation(
  text: FitOptions["correlation"],
): Specification["correlation"] {
  if (text && /^ar1\(.*\S.*\)$/s.test(text)) return text;
  return oneOf("correlation", text, ["independent", "ar1", "ar1(time)"]);
}

function readText(flag: string, text: unknown): string | undefined {
  if (text === undefined || typeof text === "string") return text;
  const example =
    flag === "weights" ? "the name of a column" : 'a formula, such as "~ 1"';
  throw new InputError(`--${flag} takes text: ${example}.`);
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
  const item = /(.+?)=\s*([^,=()]*)(?:,(?![^()]*\))|$)/gy;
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
