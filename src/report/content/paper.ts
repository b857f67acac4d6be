// A paragraph on methods and results, to adapt for a paper.
import type { Diagnosis } from "../../diagnostics/result.js";
import type { Effect } from "../../fit/inference/result.js";
import type { FitResult } from "../../fit/result.js";
import { commonFormat, decimals, significant } from "../../format.js";
import { INTERCEPT } from "../../model/auxiliary.js";
import { counted, listed, uncapitalised } from "../../wording.js";
import { list, type Section, section } from "./blocks.js";
import { intervalText, intervalTitle } from "./coefficients.js";
import { effectsOf, type Fitted } from "./comparison.js";
import { sentencesOf } from "./findings.js";
import { describeGroups, describeOptions, METHODS, RULES } from "./model.js";
import { describeDistribution } from "./random-effects.js";
import { type Reference, referencesFor } from "./references.js";

const MAX_EFFECTS = 6;

/** `changedFrom` is the formula that the user first tried, if this model came later. */
export function paperSection(
  result: Fitted | Diagnosis,
  changedFrom?: string,
): Section[] {
  const diagnosis = "verdict" in result ? result : undefined;
  const references = referencesFor(diagnosis?.verdict.overall.tests ?? []);
  const repaired = diagnosis?.repaired;
  const sentences = [
    ...modelSentences(result),
    changedFrom &&
      `This model was chosen after seeing the data, starting from ${changedFrom}, and its p-values and intervals take no account of that.`,
    ...(diagnosis ? checkSentences(diagnosis, references) : []),
    estimateSentence("The estimates were", result),
    ...(repaired
      ? [
          ...repairSentences(diagnosis, repaired.aicChange),
          estimateSentence("Its estimates were", repaired),
          "Its p-values and intervals take no account of how it was chosen.",
        ]
      : []),
  ];
  return section(
    "For a paper",
    { kind: "quotation", text: sentences.filter(Boolean).join(" ") },
    list(references.map(({ entry }) => entry)),
  ).map((each) => ({ ...each, role: "paper" }));
}

function modelSentences({ fit, inference }: Fitted): string[] {
  const { formula, family, link, observations, random, method, law } = fit;
  const terms = random.flatMap((block) => block.terms);
  const settings = [
    `${family} family`,
    `${link} link`,
    // A nonlinear mean does not show its random effects.
    ...(formula.includes("|") ? [] : [`random ${listed(terms)}`]),
    law.name === "normal"
      ? "normal random effects"
      : `random effects: ${describeDistribution(law)}`,
    ...(fit.residual.power === undefined
      ? []
      : ["error SD: a power of the mean"]),
    ...describeOptions(fit).map(
      ([name, value]) => `${name.toLowerCase()}: ${value}`,
    ),
  ];
  const hasDf = inference?.coefficients.some(({ df }) => df !== null);
  return [
    `We fitted the mixed model ${formula} (${settings.join("; ")}) to ${counted(observations, "observation")} from ${listed(describeGroups(fit))}, by ${METHODS[method]}${integrationOf(fit)} in mixcheck.`,
    hasDf ? "Tests use Satterthwaite's degrees of freedom." : "",
    inference?.bootstrap
      ? `Intervals come from a parametric bootstrap with ${counted(inference.bootstrap.replicates, "replicate")}.`
      : "",
    fit.converged ? "" : "The fit did not converge.",
    fit.singular ? "The fit was singular." : "",
  ];
}

function integrationOf({ integration: { rule, nodes } }: FitResult): string {
  if (rule === "closed-form") return "";
  return ` (${RULES[rule]}${nodes > 1 ? `, ${counted(nodes, "node")}` : ""})`;
}

function checkSentences(
  { verdict, bootstrap, findings }: Diagnosis,
  references: readonly Reference[],
): string[] {
  const { p, rejected, checks, tests, calibration } = verdict.overall;
  if (p === null) return [];
  const cited = references.map(({ citation }) => citation).join("; ");
  const means = [
    checks.length > 0 && counted(checks.length, "score-based check"),
    tests.length > 0 && `${counted(tests.length, "published test")} (${cited})`,
  ].filter((each) => each !== false);
  const method =
    calibration === "bootstrap"
      ? `a parametric bootstrap with ${counted(bootstrap.replicates - bootstrap.failed, "replicate")}`
      : "Bonferroni's method";
  return [
    `We examined its assumptions with ${listed(means)}, and obtained one p-value by ${method}.`,
    `The model was ${rejected ? "" : "not "}rejected (${paperP(p)}).`,
    findingSentence(findings),
  ];
}

/** The first words of findings that are not a column's name, which keeps its case. */
const OPENING = /^(?:The|One|More|Rows|Levels|Within)(?= )/;

function findingSentence(findings: Diagnosis["findings"]): string {
  const clauses = findings.map((finding) =>
    sentencesOf(finding)[0].replace(OPENING, uncapitalised).replace(/\.$/, ""),
  );
  if (clauses.length === 0) return "";
  return `The checks indicated that ${clauses.join("; and that ")}.`;
}

function repairSentences(
  { findings, repaired }: Diagnosis,
  aicChange: number,
): string[] {
  const repairs = findings.flatMap(({ label, aicChange }) =>
    label && aicChange !== null ? uncapitalised(label) : [],
  );
  return [
    `After seeing the data, we therefore changed the model to have ${listed(repairs)}, which lowered AIC by ${decimals(-aicChange, 1)}.`,
    `The changed model ${repaired?.passes ? "passed" : "did not pass all"} the score-based checks.`,
  ];
}

/** Ratios are given where the link has them. The intercept counts only if it is alone. */
function estimateSentence(opening: string, fitted: Fitted): string {
  const all = effectsOf(fitted).filter(({ se }) => se !== null);
  const slopes = all.filter(({ name }) => name !== INTERCEPT);
  const effects = slopes.length > 0 ? slopes : all;
  if (effects.length === 0 || effects.length > MAX_EFFECTS) return "";
  const { inference } = fitted;
  const interval = intervalTitle(inference).replace("interval", "CI");
  const describe = (effect: Effect): string => {
    const { name, se, p } = effect;
    const ratio = name === INTERCEPT ? undefined : effect.ratio;
    const format = ratio
      ? (value: number | null): string => significant(value, 3)
      : commonFormat([se], 2);
    const shown = ratio ?? effect;
    const kind = ratio ? `${inference?.ratioName} ` : "";
    const test = p === null ? "" : `, ${paperP(p)}`;
    return `${name}, ${kind}${format(shown.estimate)} (${interval} ${intervalText(shown, format)}${test})`;
  };
  return `${opening}: ${effects.map(describe).join("; ")}.`;
}

/** A p-value as journals print it. */
function paperP(p: number): string {
  return p < 0.001 ? "p < 0.001" : `p = ${decimals(p, p < 0.1 ? 3 : 2)}`;
}
