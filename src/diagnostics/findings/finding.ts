// Puts a step of the repair into words and figures.
import { CLUSTERS_FOR_ROBUST } from "../../fit/result.js";
import { decimals } from "../../format.js";
import type { Model } from "../../model/model.js";
import { listed, uncapitalised } from "../../wording.js";
import { LEVEL } from "../engine/verdict.js";
import type { Diagnosis } from "../result.js";
import { impactOf, robustImpactOf } from "./impact.js";
import type { Step } from "./naming.js";
import type { Finding, Impact } from "./result.js";
import { aicChangeOf } from "./stage.js";
import type { Suspect } from "./suspects.js";

const NO_REPAIR = { label: null, change: null, aicChange: null, impact: null };

/** `lacksRows` is true after a step that left out outliers. */
export function findingOf(
  step: Step,
  contrasts: readonly string[],
  lacksRows: boolean,
): Finding {
  const { suspect, before, outliers } = step;
  const { check, found } = suspect;
  const { term, group, parameter } = found;
  const place = Object.entries({ term, group, parameter });
  const ofRows = check.part === "response";
  const repair = repairOf(step, contrasts);
  return {
    code: check.code,
    part: check.part,
    ...Object.fromEntries(place.filter(([, value]) => value !== undefined)),
    message: check.describe(found, before.userFit.model, outliers),
    rows: ofRows ? outliers.map(({ index }) => index + 1) : [],
    levels: ofRows ? [] : outliers.map(({ label }) => label),
    values: outliers.map(({ value }) => value),
    ...repair,
    ...(lacksRows &&
      !check.outliers &&
      repair.impact && {
        impact: withPreface("With the outliers left out", repair.impact),
      }),
  };
}

function repairOf(
  step: Step,
  contrasts: readonly string[],
): Pick<Finding, "advice" | keyof typeof NO_REPAIR> {
  const { suspect, before, after, proposal } = step;
  const { model } = before.userFit;
  const advice = suspect.check.advise(suspect.found, model);
  const impact =
    after &&
    impactOf(before.userFit, after.userFit, contrasts, redefiningTerms([step]));
  if (proposal) {
    const { label } = proposal.larger;
    const repair = uncapitalised(label);
    const change = { ...before.change, ...proposal.change };
    if (!impact) {
      const untried = `Try ${repair}; that model was not fitted here.`;
      return { ...NO_REPAIR, advice: untried, label, change };
    }
    const aicChange = aicChangeOf(before.ml, after.ml);
    const refit = `Refit with ${repair}, which lowers AIC by ${decimals(-aicChange, 1)}.`;
    return {
      advice: refit + alternativeInWords(step),
      label,
      change,
      aicChange,
      impact,
    };
  }
  if (impact) {
    const them = step.outliers.length === 1 ? "it" : "them";
    const preface = `Without ${them}`;
    return { ...NO_REPAIR, advice, impact: withPreface(preface, impact) };
  }
  if (!robustErrorsHelp(suspect, model)) return { ...NO_REPAIR, advice };
  return {
    ...NO_REPAIR,
    advice: `${advice} Report the robust standard errors of --details.`,
    impact: withPreface(
      "With robust standard errors",
      robustImpactOf(before.userFit, contrasts),
    ),
  };
}

function alternativeInWords({ alternative }: Step): string {
  if (!alternative) return "";
  const { larger, aicChange } = alternative;
  return ` The data hardly tell this fault from another: with ${uncapitalised(larger.label)} instead, AIC falls by ${decimals(-aicChange, 1)}.`;
}

/** They allow for any fault but a wrong mean, or a dependence between clusters. */
function robustErrorsHelp(
  { check, found }: Suspect,
  { random }: Model,
): boolean {
  const [{ group }] = random.blocks;
  return (
    random.oneFactor &&
    random.clusterCount >= CLUSTERS_FOR_ROBUST &&
    check.part !== "fixed" &&
    !check.outliers &&
    (found.group ?? group) === group
  );
}

function withPreface(preface: string, impact: Impact): Impact {
  return { ...impact, message: `${preface}, ${uncapitalised(impact.message)}` };
}

/** The terms that the steps added, and that change the meaning of coefficients. */
export function redefiningTerms(steps: readonly Step[]): string[] {
  return steps.flatMap(({ proposal, after }) =>
    after && proposal?.larger.redefines ? (proposal.larger.term ?? []) : [],
  );
}

const MAX_CATEGORIES = 10;

/** Ratings that are taken as continuous set off many checks, and no likelihood can compare the two. */
export function withOrdinalAdvice(
  finding: Finding,
  { family, response }: Model,
): Finding {
  if (!family.support.continuous || finding.part !== "response") return finding;
  const { size } = new Set(response.values);
  if (size > MAX_CATEGORIES) return finding;
  const instead = size === 2 ? "binomial" : "ordinal";
  const advice = `${finding.advice} But ${response.name} takes only ${size} values, so the ${instead} family may suit it better.`;
  return { ...finding, advice };
}

const UNEXPLAINED_ADVICE = {
  random:
    "Look at the plots of the random effects, and for a covariate or a grouping factor that the model lacks.",
  fixed:
    "Look at the plots of the residuals, and for a covariate that the model lacks.",
  response: "Look at the plots of the residuals.",
};

/** The finding of a rejection that no check accounts for. */
export function unexplained({
  tests,
  verdict,
}: Pick<Diagnosis, "tests" | "verdict">): Finding {
  const rejecting = tests
    .filter(({ id, p }) => p <= LEVEL && verdict.overall.tests.includes(id))
    .sort((a, b) => a.p - b.p);
  const part = rejecting.at(0)?.part ?? "response";
  const ids = rejecting
    .filter((test) => test.part === part)
    .map(({ id }) => id);
  const evidence =
    ids.length > 0
      ? ` The evidence lies in the ${part} part, and comes from the ${ids.length === 1 ? "test" : "tests"} ${listed(ids)}.`
      : "";
  return {
    code: "unexplained",
    part,
    message: `The model does not fit, but no check names the cause.${evidence}`,
    advice: `${UNEXPLAINED_ADVICE[part]} One true model in twenty is rejected by chance.`,
    rows: [],
    levels: [],
    values: [],
    ...NO_REPAIR,
  };
}
