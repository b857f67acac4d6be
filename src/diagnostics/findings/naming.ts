// One fault makes many checks reject. So the faults are named one at a time: the
// larger models of the strongest checks compete, the best is checked in its turn,
// and a check that no longer rejects was only responding to that fault.
import type { WorkOptions } from "../../parallel/work.js";
import type { CheckResult } from "../checks/result.js";
import { LEVEL } from "../engine/verdict.js";
import {
  firstRepair,
  firstUntried,
  type Improvement,
  improvementsOn,
  NOTABLE_AIC,
  type Proposal,
  type Repair,
  type Suggestion,
  suggestionsFor,
} from "./comparison.js";
import { affordableSteps } from "./effort.js";
import type { Outlier } from "./fault.js";
import { outliersOf, without } from "./outliers.js";
import type { Stage } from "./stage.js";
import {
  evidenceIn,
  hasVanished,
  isSame,
  type Suspect,
  suspectsIn,
} from "./suspects.js";

/** One fault, and what was done about it. */
export interface Step {
  readonly suspect: Suspect;
  readonly before: Stage;
  readonly outliers: readonly Outlier[];
  /** The larger model. Without `after`, it was not fitted. */
  readonly proposal?: Proposal;
  /** The fit of the larger model, or else the fit without the outliers. */
  readonly after?: Stage;
  /** The larger model of another fault, which accounts for the same signal about as well. */
  readonly alternative?: Improvement;
}

export interface NamingOptions extends WorkOptions {
  /** Whether models may be fitted. If not, the strongest check is the only step. */
  readonly remedies: boolean;
  /** Runs the checks on a stage, or recalls their results. */
  checksOf(stage: Stage): Promise<readonly CheckResult[]>;
}

const MAX_SUSPECTS = 6;
/** More outliers than this are a matter of tails or shape. */
const FEW = 2;
/**
 * The level, over all checks, that the first fault must reach. It is lenient,
 * because the verdict has already shown that there is one.
 */
const FIRST_LEVEL = 0.2;

export async function nameFaults(
  original: Stage,
  options: NamingOptions,
): Promise<Step[]> {
  const steps: Step[] = [];
  let stage = original;
  const rounds = options.remedies ? affordableSteps(original.ml.model) : 1;
  for (let round = 0; round < rounds; round++) {
    const results = await options.checksOf(stage);
    const needed = Math.log(results.length / (round > 0 ? LEVEL : FIRST_LEVEL));
    // A later fault has no verdict behind it, so each suspect must reach the level.
    const suspects = suspectsIn(
      results,
      (suspect) =>
        (round === 0 || suspect.evidence >= needed) &&
        steps.every((step) => !accountsFor(step, suspect)),
    ).slice(0, MAX_SUSPECTS);
    if (!suspects.some(({ evidence }) => evidence >= needed)) break;

    // The side effects of a fault that stays cannot be removed, so only a refit can confirm another.
    const needsRefit = steps.some(({ after }) => !after);
    const step = options.remedies
      ? await nextStep(stage, suspects, needsRefit, options)
      : unfittedStep(stage, suspects);
    if (needsRefit && !step.after) break;
    append(steps, step);
    stage = step.after ?? stage;
  }
  return steps;
}

/** Whether a suspect is the fault of an earlier step, or one of its side effects. */
function accountsFor(step: Step, suspect: Suspect): boolean {
  const { check } = step.suspect;
  if (step.after && check.outliers) return false;
  if (step.after && check === suspect.check) {
    // What is left of a repaired fault is no new one, unless it lies elsewhere.
    const { term, group } = suspect.found;
    return isSame(step.suspect, suspect) || (term ?? group) === undefined;
  }
  return (
    check === suspect.check || (!step.after && explains(step.suspect, suspect))
  );
}

function explains({ check }: Suspect, { check: { code } }: Suspect): boolean {
  return check.outlierCheck === code || (check.explains ?? []).includes(code);
}

/** Outliers that others had masked join them. */
function append(steps: Step[], step: Step): void {
  const last = steps.at(-1);
  if (last?.suspect.check.outliers && isSame(last.suspect, step.suspect)) {
    const outliers = [...last.outliers, ...step.outliers];
    steps.splice(-1, 1, { ...last, outliers, after: step.after });
  } else steps.push(step);
}

/** The strongest suspect, with its first larger model as a suggestion. */
function unfittedStep(stage: Stage, suspects: readonly Suspect[]): Step {
  const [suspect] = suspects;
  const proposal = firstUntried(stage, suggestionsFor(stage, [suspect]));
  return { ...stepOf(stage, suspect, suspects), proposal };
}

/** A step that names the outliers of its own check, or of another check of the same values. */
function stepOf(
  before: Stage,
  suspect: Suspect,
  suspects: readonly Suspect[],
): Step {
  const source = suspect.check.outliers
    ? suspect
    : suspects.find((each) => hasOutlierCheck(suspect, each));
  const outliers = source ? outliersOf(before.userFit, source).named : [];
  return { suspect, before, outliers };
}

function hasOutlierCheck({ check, found }: Suspect, other: Suspect): boolean {
  return (
    check.outlierCheck === other.check.code &&
    found.group === other.found.group &&
    found.term === other.found.term
  );
}

async function nextStep(
  stage: Stage,
  suspects: readonly Suspect[],
  needsRefit: boolean,
  options: NamingOptions,
): Promise<Step> {
  const suggestions = suggestionsFor(stage, suspects);
  const improvements = await improvementsOn(stage, suggestions, options);
  const rival =
    improvements.at(0)?.suspect ??
    suspects.find(({ check }) => !check.outliers);
  const ofOutliers = await outlierStep(stage, suspects, rival, options);
  if (ofOutliers) return ofOutliers;

  // Many outliers are named by the check of tails or shape, where that is significant too.
  const open = suspects.filter(
    (suspect) => !suspects.some((each) => hasOutlierCheck(each, suspect)),
  );
  const repair = firstRepair(stage, improvements);
  const left = repair
    ? improvements.slice(improvements.indexOf(repair.proposal))
    : [];
  const causes = open.filter(
    (each) => !needsRefit || left.some(({ suspect }) => suspect === each),
  );
  const suspect = repair
    ? await causeOf(repair, causes, left, options)
    : open[0];
  const ofOwnOutliers =
    suspect !== rival &&
    suspect.check.outlierCheck !== undefined &&
    (await outlierStep(stage, suspects, suspect, options));
  if (ofOwnOutliers) return ofOwnOutliers;

  const step = stepOf(stage, suspect, suspects);
  if (suspect.check.outliers) {
    return {
      ...step,
      after: without(stage, outliersOf(stage.userFit, suspect)),
    };
  }
  const isOwn = (each: Suggestion): boolean => each.suspect === suspect;
  const own =
    repair && isOwn(repair.proposal)
      ? repair
      : firstRepair(stage, left.filter(isOwn));
  if (own) {
    const alternative = await alternativeTo(own, improvements, options);
    return { ...step, ...own, alternative };
  }
  return { ...step, proposal: firstUntried(stage, suggestions.filter(isOwn)) };
}

/** A fault of another kind whose signal the repair removes, although its own repair fits as well. */
async function alternativeTo(
  { proposal, after }: Repair,
  improvements: readonly Improvement[],
  { checksOf }: NamingOptions,
): Promise<Improvement | undefined> {
  const next = improvements.find(
    ({ suspect }) => suspect.check !== proposal.suspect.check,
  );
  if (!next || next.criterion > proposal.criterion + NOTABLE_AIC) return;
  return hasVanished(next.suspect, await checksOf(after)) ? next : undefined;
}

/** One or two rows or levels are the fault if the rival vanishes without them. */
async function outlierStep(
  stage: Stage,
  suspects: readonly Suspect[],
  rival: Suspect | undefined,
  { checksOf }: NamingOptions,
): Promise<Step | undefined> {
  // One extreme row can make its level look outlying, so rows come first.
  const ordered = ["rows", "levels"].flatMap(
    (kind) => suspects.find(({ check }) => check.outliers === kind) ?? [],
  );
  for (const suspect of ordered) {
    const other = rival ?? suspects[0];
    const outliers: Outlier[] = [];
    // One outlier can mask another, which shows once the first is left out.
    for (let after = stage, next = suspect; ;) {
      const found = outliersOf(after.userFit, next);
      outliers.push(...found.named);
      const rest = outliers.length <= FEW && without(after, found);
      if (!rest) break;
      const later = other === suspect ? [] : await checksOf(rest);
      if (hasVanished(other, later)) {
        return { suspect, before: stage, outliers, after: rest };
      }
      const masked = suspectsIn(later).find((each) => isSame(each, suspect));
      if (!masked) break;
      [after, next] = [rest, masked];
    }
  }
  return undefined;
}

/** A close rival has these shares of the best repair's gain in AIC, and of its evidence. */
const CLOSE = { gain: 2 / 3, evidence: 1 / 4 };
/** The evidence of a p-value of 0.01. */
const OUTLASTS = Math.log(100);

/**
 * The best repair need not be of the first fault. Another comes first if it
 * outlasts that repair, and either explains why the repair helps, or is stronger
 * and has no larger model by which the likelihood could speak for it.
 */
async function causeOf(
  { proposal: { suspect: repaired }, after }: Repair,
  suspects: readonly Suspect[],
  improvements: readonly Improvement[],
  options: NamingOptions,
): Promise<Suspect> {
  const gainOf = (suspect: Suspect): number =>
    -(improvements.find((each) => each.suspect === suspect)?.aicChange ?? 0);
  const explaining = suspects.filter(
    (suspect) =>
      explains(suspect, repaired) &&
      suspect.evidence > CLOSE.evidence * repaired.evidence,
  );
  const close = explaining.filter(
    (suspect) => gainOf(suspect) > CLOSE.gain * gainOf(repaired),
  );
  const [further] = await improvementsOn(
    after,
    suggestionsFor(after, close),
    options,
  );
  if (further && further.aicChange < -2 * NOTABLE_AIC) return further.suspect;

  const stronger = suspects.filter(
    (suspect) =>
      suspect.evidence > repaired.evidence &&
      gainOf(suspect) === 0 &&
      !suspect.check.isTentative?.(suspect.found),
  );
  if (explaining.length + stronger.length === 0) return repaired;
  const later = await options.checksOf(after);
  const strongest = suspectsIn(later).at(0);
  return (
    explaining.find((suspect) => evidenceIn(later, suspect) > OUTLASTS) ??
    stronger.find(
      (suspect) =>
        strongest && isSame(suspect, strongest) && !hasVanished(suspect, later),
    ) ??
    repaired
  );
}
