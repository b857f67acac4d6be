// The list of families. Options, the scenario schema and the page follow it.
import { betaBinomial } from "./beta-binomial.js";
import { beta } from "./beta.js";
import { binomial } from "./binomial.js";
import type { Family } from "./family.js";
import { gamma } from "./gamma.js";
import { gaussian } from "./gaussian.js";
import { nbinom1 } from "./nbinom1.js";
import { negativeBinomial } from "./negative-binomial.js";
import { ordinal } from "./ordinal.js";
import { poisson } from "./poisson.js";
import { student } from "./student.js";

/** The first is the default. */
export const FAMILIES = {
  gaussian,
  binomial,
  poisson,
  "negative-binomial": negativeBinomial,
  nbinom1,
  "beta-binomial": betaBinomial,
  gamma,
  beta,
  student,
  ordinal,
};

export type FamilyName = keyof typeof FAMILIES;

/** The names that R's packages give to the same families. */
export const FAMILY_ALIASES = {
  nbinom2: "negative-binomial",
  "negative.binomial": "negative-binomial",
  betabinomial: "beta-binomial",
  Gamma: "gamma",
  beta_family: "beta",
  t_family: "student",
  cumulative: "ordinal",
} as const satisfies Record<string, FamilyName>;

export type FamilyAlias = keyof typeof FAMILY_ALIASES;

export const FAMILY_NAMES = Object.keys(FAMILIES) as FamilyName[];

export function familiesWith(holds: (family: Family) => unknown): FamilyName[] {
  return FAMILY_NAMES.filter((name) => holds(FAMILIES[name]));
}

/** For messages: `--family poisson or gamma`. */
export function familyFlag(holds: (family: Family) => unknown): string {
  const names = familiesWith(holds);
  const last = names.pop();
  return `--family ${names.length > 0 ? `${names.join(", ")} or ` : ""}${last}`;
}

/** The families of which this one is a limit, as the Poisson is of the negative binomial. */
export function extensionsOf(name: FamilyName): FamilyName[] {
  return familiesWith(({ parameters }) =>
    parameters.some(({ limit }) => limit?.family === name),
  );
}
