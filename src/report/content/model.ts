// The heading of a fit: what was fitted, to what, and how well.
import type { FitResult, Integration } from "../../fit/result.js";
import type { RuleName } from "../../fit/integration/rules.js";
import { counted } from "../../wording.js";
import { decimals, scientific } from "../../format.js";
import { facts, type Section, section } from "./blocks.js";

export const METHODS: Record<FitResult["method"], string> = {
  ml: "maximum likelihood",
  reml: "REML",
  hl1: "first-order h-likelihood",
  hl2: "second-order h-likelihood",
};

export const RULES: Record<RuleName, string> = {
  "closed-form": "exact",
  laplace: "Laplace's approximation",
  "adaptive-gauss-hermite": "adaptive Gauss-Hermite",
  "gauss-hermite": "plain Gauss-Hermite",
  "shared-grid": "evenly spaced grid",
  "adaptive-grid": "adaptive grid",
  "adaptive-qmc": "adaptive quasi-Monte Carlo",
};

export function modelSection(fit: FitResult): Section[] {
  return section(
    `Mixed model fitted by ${METHODS[fit.method]}`,
    facts([
      ["Formula", fit.formula],
      ["Family", `${fit.family} (${fit.link} link)`],
      ...describeOutcome(fit),
      ...describeOptions(fit),
      ["Data", describeData(fit)],
      ["Integration", describeIntegration(fit.integration)],
      ["Fit", describeCriteria(fit)],
      ...describeCaution(fit),
    ]),
  );
}

export function describeOptions(fit: FitResult): [string, string][] {
  const { correlation, coding } = fit;
  const entries: [string, string | undefined][] = [
    ["Weights", fit.weights],
    ["Zero inflation", fit.zeroInflation],
    ["Hurdle", fit.hurdle],
    ["Dispersion", fit.dispersionFormula],
    [
      "Correlation",
      correlation === "ar1" ? "ar1, in the order of the rows" : correlation,
    ],
    ["Coding", coding === "sum" ? "effects of factors sum to zero" : undefined],
  ];
  return entries.filter(
    (entry): entry is [string, string] => entry[1] !== undefined,
  );
}

/** The family and the data, in one line. */
export function describeModel(fit: FitResult): string {
  const { family, link, outcome } = fit;
  const chance = outcome ? ` for the chance of "${outcome}"` : "";
  return `${family} (${link} link)${chance}, ${describeData(fit)}`;
}

function describeOutcome({ outcome }: FitResult): [string, string][] {
  return outcome ? [["Modelled", `the chance of "${outcome}"`]] : [];
}

function describeData(fit: FitResult): string {
  return [
    counted(fit.observations, "observation"),
    ...describeGroups(fit),
  ].join(", ");
}

/** Each grouping factor, as "18 levels of Subject". */
export function describeGroups({ random }: FitResult): string[] {
  const groups = random.map(
    ({ group, levels }) => `${counted(levels, "level")} of ${group}`,
  );
  return [...new Set(groups)];
}

function describeIntegration({ rule, nodes, error }: Integration): string {
  if (rule === "closed-form") return RULES[rule];
  const size = nodes > 1 ? `, ${counted(nodes, "node")}` : "";
  const accuracy = error ? `; error in logLik ${scientific(error, 1)}` : "";
  return RULES[rule] + size + accuracy;
}

function describeCriteria({ logLik, aic, bic, df, method }: FitResult): string {
  return [
    `${method === "reml" ? "restricted " : ""}logLik ${decimals(logLik, 3)}`,
    `AIC ${decimals(aic, 1)}`,
    `BIC ${decimals(bic, 1)}`,
    counted(df, "parameter"),
  ].join(", ");
}

function describeCaution(fit: FitResult): [string, string][] {
  const caution = cautionAbout(fit);
  return caution ? [["Caution", `${caution}; see the notes`]] : [];
}

/**
 * A short warning for a fit that did not converge or is singular, and otherwise
 * "".
 */
export function cautionAbout({ converged, singular }: FitResult): string {
  if (!converged) return "not converged";
  return singular ? "singular" : "";
}
