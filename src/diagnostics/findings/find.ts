// From a rejected model to its findings and the repaired model.
import { summarise } from "../../fit/summary.js";
import type { CheckResult } from "../checks/result.js";
import type { Fits } from "../engine/diagnostic.js";
import type { CheckedOptions } from "../engine/read-options.js";
import { runChecks } from "../engine/run-checks.js";
import { LEVEL } from "../engine/verdict.js";
import type { Diagnosis } from "../result.js";
import {
  findingOf,
  redefiningTerms,
  unexplained,
  withOrdinalAdvice,
} from "./finding.js";
import { contrastsUnder, impactOf } from "./impact.js";
import { nameFaults, type Step } from "./naming.js";
import { addLeads, remediesOf } from "./released.js";
import type { Repaired } from "./result.js";
import { aicChangeOf, onRows, type Stage } from "./stage.js";

type Outcome = Pick<Diagnosis, "verdict" | "tests" | "checks">;

export interface Found extends Pick<
  Diagnosis,
  "findings" | "repaired" | "remedies"
> {
  /** The fits behind `repaired`. */
  readonly repairedFits?: Fits;
}

/** Names the faults of a rejected model, and adds them to its verdict's leads. */
export async function findFaults(
  fits: Fits,
  outcome: Outcome,
  options: CheckedOptions,
): Promise<Found> {
  const nothing = { findings: [], repaired: null, remedies: [] };
  if (!outcome.verdict.overall.rejected) return nothing;
  const { contrasts } = options;
  const original = { userFit: fits.userFit, ml: fits.ml, change: {} };
  const checker = new Checker(original, outcome, options);
  const steps = await nameFaults(original, {
    ...options,
    // A likelihood without a maximum is no basis for a comparison.
    remedies: options.remedies && fits.ml.converged,
    checksOf: async (stage) => (await checker.run(stage)).checks,
  });
  if (steps.length === 0) {
    return { ...nothing, findings: [unexplained(outcome)] };
  }

  const { table } = fits.userFit.model;
  const lacksRows = ({ userFit }: Stage): boolean =>
    userFit.model.table.rowCount < table.rowCount;
  const findings = steps.map((step) => {
    const finding = findingOf(step, contrasts, lacksRows(step.before));
    addLeads(outcome.verdict, finding, step);
    return finding;
  });
  findings[0] = withOrdinalAdvice(findings[0], fits.userFit.model);
  const repairs = steps.flatMap(({ proposal, after }) => {
    if (!proposal || !after) return [];
    const stage = lacksRows(after) ? onRows(after, table) : after;
    return stage ? { label: proposal.larger.label, stage } : [];
  });
  const last = repairs.at(-1)?.stage;
  if (!last) return { ...nothing, findings };
  const complete = repairs.length === steps.length;
  const passes = complete && (await checker.passes(last));
  return {
    findings,
    repaired: { ...describeRepair(original, last, steps, contrasts), passes },
    repairedFits: last,
    remedies: remediesOf(original, repairs, contrasts),
  };
}

function describeRepair(
  original: Stage,
  { change, userFit, ml }: Stage,
  steps: readonly Step[],
  contrasts: readonly string[],
): Omit<Repaired, "passes"> {
  const redefining = redefiningTerms(steps);
  return {
    change,
    fit: summarise(userFit),
    contrasts: contrastsUnder(userFit, contrasts),
    aicChange: aicChangeOf(original.ml, ml),
    impact: impactOf(original.userFit, userFit, contrasts, redefining),
  };
}

interface Checked {
  readonly checks: readonly CheckResult[];
  readonly p: number | null;
}

/** Runs the checks once on each stage. */
class Checker {
  private readonly known = new Map<Stage, Checked>();
  private readonly options: Parameters<typeof runChecks>[1];

  constructor(original: Stage, { checks }: Outcome, options: CheckedOptions) {
    const { seed, workers, signal } = options;
    // If the user named only the papers' tests, every check is needed to name the fault.
    const codes = options.checks?.length ? options.checks : undefined;
    this.options = { seed, workers, signal, codes };
    if (checks.length > 0) this.known.set(original, { checks, p: null });
  }

  async run(stage: Stage): Promise<Checked> {
    const checked =
      this.known.get(stage) ?? (await runChecks(stage.userFit, this.options));
    this.known.set(stage, checked);
    return checked;
  }

  async passes(stage: Stage): Promise<boolean> {
    const { p } = await this.run(stage);
    return p !== null && p > LEVEL;
  }
}
