// Which changes to a rejected random part are worth a refit.
import { extensionsOf } from "../../../model/families/index.js";
import type { Model } from "../../../model/model.js";
import { minimum } from "../../../numeric/vector.js";
import {
  findTest,
  type Lead,
  type Remedy,
  type TestResult,
} from "../../result.js";
import { scaledCovariates } from "../../tests/random/variance-component/covariates.js";
import { withRandomEffect } from "./formulas.js";

export type Proposal = Pick<Remedy, "label" | "change">;

/** Leads choose the terms; where there is none, the likeliest term stands in. */
export function proposeRemedies(
  model: Model,
  leads: readonly Lead[],
  tests: readonly TestResult[],
): Proposal[] {
  const leadOn = (code: Lead["code"]): Lead | undefined =>
    leads.find((lead) => lead.code === code);
  const proposals = [
    ...mixtures(model),
    addedEffect(
      model,
      leadOn("slope") ?? findTest(tests, "variance-component")?.details.best,
    ),
    varianceByGroup(model, leadOn("variance")),
    leadOn("serial-correlation") && serialErrors(model),
    powerErrors(model),
    negativeBinomial(model),
  ].filter((proposal) => proposal !== undefined);
  if (model.specification.method === "ml") return proposals;
  // Only likelihoods of one kind can be compared.
  return [
    { label: "The same model, by maximum likelihood", change: {} },
    ...proposals,
  ].map(({ label, change }) => ({
    label,
    change: { ...change, method: "ml" },
  }));
}

/** With fewer clusters, a third component is rarely determined. */
const CLUSTERS_FOR_THREE = 100;

function mixtures({ specification, random }: Model): Proposal[] {
  const { distribution, dimension, clusterCount } = random;
  const roomy = dimension === 1 && clusterCount >= CLUSTERS_FOR_THREE;
  const sizes =
    distribution.kind === "mixture"
      ? [Number(specification.random.split(":")[1]) + 1]
      : [2, ...(roomy ? [3] : [])];
  return sizes.map((size) => ({
    label: `A mixture of ${size} normal distributions`,
    change: { random: `mixture:${size}` },
  }));
}

function addedEffect(
  model: Model,
  effect: { term?: string; parameter?: string | null } | undefined,
): Proposal | undefined {
  if (effect?.term === undefined) return undefined;
  const { term, parameter } = effect;
  const what =
    term !== "1" ? `slope on ${term}` : parameter ? "effect" : "intercept";
  return {
    label: `A random ${what}${parameter ? ` for ${parameter}` : ""}`,
    change: withRandomEffect(model, term, parameter ?? undefined),
  };
}

function varianceByGroup(
  model: Model,
  lead: Lead | undefined,
): Proposal | undefined {
  const { variance } = model.random;
  const isGroup = (values: Float64Array): boolean => new Set(values).size === 2;
  const term =
    lead?.term ??
    (variance
      ? undefined
      : scaledCovariates(model).find(
          ({ within, columns }) => within === 0 && columns.every(isGroup),
        )?.term);
  if (term === undefined) return undefined;
  const present = model.specification.randomVariance;
  return {
    label: `A random-effect variance that depends on ${term}`,
    change: { randomVariance: `${present ? `${present} +` : "~"} ${term}` },
  };
}

function serialErrors({ family }: Model): Proposal | undefined {
  if (!family.normal) return undefined;
  return { label: "AR(1) errors", change: { correlation: "ar1" } };
}

/** Errors can only grow with the mean where that spans a wide ratio. */
const WIDE_RATIO = 5;

function powerErrors({
  family,
  specification,
  response,
}: Model): Proposal | undefined {
  if (!family.normal || specification.variance === "power") return undefined;
  const least = minimum(response.values);
  if (least <= 0 || response.values.every((y) => y < WIDE_RATIO * least)) {
    return undefined;
  }
  return {
    label: "Errors that grow as a power of the mean",
    change: { variance: "power" },
  };
}

function negativeBinomial({
  specification,
  family,
}: Model): Proposal | undefined {
  const [wider] = extensionsOf(specification.family);
  if (family.support.kind !== "counts" || !wider) return undefined;
  return {
    label: "Negative binomial counts",
    change: { family: wider },
  };
}
