// How much work the larger models may take. It is counted, not timed, so that
// the findings are the same on every machine.
import { unlessRefused } from "../../errors.js";
import type { Model } from "../../model/model.js";
import { hasClosedForm, isGlm } from "../../model/support.js";
import { factorisationWork } from "../engine/work.js";

/** Nodes per dimension that suffice to rank models, for two to four random effects. */
const COARSE_POINTS = [7, 4, 3];

/** The value of `points` by which a model is compared with others. */
export function coarsePoints(model: Model): number | "auto" {
  const { random, specification } = model;
  const automatic =
    specification.points === "auto" &&
    random.oneFactor &&
    !hasClosedForm(model);
  if (!automatic || random.dimension === 1) return specification.points;
  return COARSE_POINTS[random.dimension - 2] ?? "auto";
}

/** The typical size of an automatic rule, for one random effect and for five or more. */
const AUTOMATIC_NODES = { one: 25, many: 512 };
const PASSES = 20;
/** The work of one row at one node. */
const ROW_WORK = { glm: 10, other: 40 };
/** These multiply the number of passes. */
const MANY_STARTS = 20;
const MODE_SEARCH = 15;

/** The work of one fit, in the units of engine/work.ts. */
function workOf(model: Model): number {
  const { table, random } = model;
  const rows = table.rowCount * ROW_WORK[isGlm(model) ? "glm" : "other"];
  if (random.oneFactor) {
    const starts = random.distribution.kind === "normal" ? 1 : MANY_STARTS;
    return PASSES * starts * rows * nodesOf(model);
  }
  const factorisation =
    unlessRefused(() => factorisationWork(model)) ?? Infinity;
  const steps = hasClosedForm(model) ? 1 : MODE_SEARCH;
  return PASSES * steps * (rows * random.dimension + factorisation);
}

function nodesOf(model: Model): number {
  const { dimension } = model.random;
  if (hasClosedForm(model)) return dimension;
  const points = coarsePoints(model);
  if (points !== "auto") return points ** dimension;
  return dimension === 1 ? AUTOMATIC_NODES.one : AUTOMATIC_NODES.many;
}

/** A step may always take this much, or else as much as this many fits of the present model. */
const STEP_WORK = 3e9;
const STEP_FITS = 5;

/** Takes the alternatives in order, and passes over each that would exceed the budget. */
export function affordable<Alternative extends { model: Model }>(
  present: Model,
  alternatives: readonly Alternative[],
): Alternative[] {
  let left = Math.max(STEP_WORK, STEP_FITS * workOf(present));
  return alternatives.filter(({ model }) => {
    const work = workOf(model);
    if (work > left) return false;
    left -= work;
    return true;
  });
}
