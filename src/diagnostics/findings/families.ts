// Larger models that change the family or the scale of the response. Several
// checks share them.
import { parseFormula } from "../../formula/parse.js";
import { isCall } from "../../formula/syntax.js";
import { linksOf } from "../../model/families/family.js";
import {
  extensionsOf,
  FAMILIES,
  familiesWith,
  type FamilyName,
} from "../../model/families/index.js";
import type { Model } from "../../model/model.js";
import { minimum } from "../../numeric/vector.js";
import type { LargerModel } from "./fault.js";
import { withLogResponse } from "./formulas.js";

/** The link is named only if it changes, or is not the new family's default. */
export function inFamily(
  { specification }: Model,
  family: FamilyName,
  link = specification.link,
): LargerModel {
  const implied =
    link === specification.link && link === linksOf(FAMILIES[family])[0];
  return {
    label: `The ${family} family`,
    change: implied ? { family } : { family, link },
  };
}

/** The families of which the model's is a limit, as the Poisson is of the negative binomial. */
export function widerFamilies(model: Model): LargerModel[] {
  return extensionsOf(model.specification.family).map((family) =>
    inFamily(model, family),
  );
}

/** The other families with the same limit, as nbinom1 is to the negative binomial. */
export function siblingFamilies(model: Model): LargerModel[] {
  const { family: own } = model.specification;
  return familiesWith(() => true)
    .filter((limit) => extensionsOf(limit).includes(own))
    .flatMap(extensionsOf)
    .filter((family) => family !== own)
    .map((family) => inFamily(model, family));
}

/**
 * For a positive response, models in which effects and errors multiply: normal
 * errors of its logarithm, and a family of positive values with the log link.
 */
export function multiplicativeModels(model: Model): LargerModel[] {
  const { family, response, specification, predictors, held } = model;
  const { kind } = family.support;
  const positive =
    (kind === "real" || kind === "positive") && minimum(response.values) > 0;
  // Offsets and held values are on the scale of the present link.
  const tiedToScale =
    specification.link !== "log" &&
    (held.size > 0 || predictors[0].design.offset !== undefined);
  const { left } = parseFormula(specification.formula);
  const logged = left && isCall(left, "log", "log2", "log10", "log1p");
  if (!positive || model.nonlinear || tiedToScale || logged) return [];
  const [normal] = familiesWith((each) => each.normal);
  const asNormal =
    specification.link === "identity"
      ? {}
      : inFamily(model, normal, "identity").change;
  return [
    {
      label: "The logarithm of the response",
      change: { ...withLogResponse(model), ...asNormal },
    },
    ...familiesWith(({ support }) => support.kind === "positive")
      .filter((name) => name !== specification.family)
      .map((name) => inFamily(model, name, "log")),
  ];
}
