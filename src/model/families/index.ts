// The list of families. Options, the scenario schema and the page follow it.
import type { FamilyCode } from "../../../bindings/codes.js";
import { binomial } from "./binomial.js";
import type { Family } from "./family.js";
import { gamma } from "./gamma.js";
import { gaussian } from "./gaussian.js";
import type { LinkName } from "./links.js";
import { negativeBinomial } from "./negative-binomial.js";
import { poisson } from "./poisson.js";

/** The first is the default. */
export const FAMILIES = {
  gaussian,
  binomial,
  poisson,
  "negative-binomial": negativeBinomial,
  gamma,
};

export type FamilyName = keyof typeof FAMILIES;

export const FAMILY_NAMES = Object.keys(FAMILIES) as FamilyName[];

export function familiesWith(holds: (family: Family) => unknown): FamilyName[] {
  return FAMILY_NAMES.filter((name) => holds(FAMILIES[name]));
}

/** For messages: `--family poisson or gamma`. */
export function familyFlag(holds: (family: Family) => unknown): string {
  return `--family ${familiesWith(holds).join(" or ")}`;
}

/** The families of which this one is a limit, as the Poisson is of the negative binomial. */
export function extensionsOf(name: FamilyName): FamilyName[] {
  return familiesWith(({ parameters }) =>
    parameters.some(({ limit }) => limit?.family === name),
  );
}

/** The default comes first. */
export function linksOf({ links }: Family): LinkName[] {
  return Object.keys(links) as LinkName[];
}

/** The kernel's name for a family with its link. */
export function familyCode(
  { label, links }: Family,
  link: LinkName,
): FamilyCode {
  const code = links[link];
  if (code) return code;
  throw new Error(`${label} has no density under the ${link} link.`);
}
