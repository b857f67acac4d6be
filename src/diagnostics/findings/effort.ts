// How much work the larger models may take. It is counted, not timed, so that
// the findings are the same on every machine.
import { unlessRefused } from "../../errors.js";
import type { Model } from "../../model/model.js";
import { parameterNames } from "../../model/parameters.js";
import { hasClosedForm, isGlm } from "../../model/kinds.js";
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

/** The most rows for which an automatic rule is quick, for two to four random effects. */
const AUTOMATIC_ROWS = [5000, 100, 100];
const MANY_NODES = 5000;

/** The value of `points` for a larger model, which may need more nodes than the present one. */
export function affordablePoints(
  present: Model,
  model: Model,
): number | "auto" {
  const { dimension } = model.random;
  const { points } = model.specification;
  const asBefore =
    dimension === present.random.dimension && !hasClosedForm(present);
  if (asBefore || hasClosedForm(model)) return points;
  if (points !== "auto") {
    return points ** dimension > MANY_NODES ? "auto" : points;
  }
  const most = AUTOMATIC_ROWS[dimension - 2] ?? Infinity;
  return model.table.rowCount > most ? coarsePoints(model) : points;
}

/** The typical size of an automatic rule, for one random effect and for five or more. */
const AUTOMATIC_NODES = { one: 25, many: 512 };
const PASSES = { least: 20, perParameter: 5 };
/** The work of one row in building a model, and at one node of a pass. */
const ROW_WORK = { design: 3000, glm: 25, other: 60 };
/** These multiply the number of passes. */
const MANY_STARTS = 10;
const MODE_SEARCH = 15;

/** The work of building and fitting a model, in the units of engine/work.ts. */
function workOf(model: Model): number {
  const { table, random } = model;
  const design = table.rowCount * ROW_WORK.design;
  const rows = table.rowCount * ROW_WORK[isGlm(model) ? "glm" : "other"];
  if (random.oneFactor) {
    const starts =
      random.distribution.kind === "normal"
        ? 1
        : MANY_STARTS * random.dimension ** 2;
    const passes =
      PASSES.least + PASSES.perParameter * parameterNames(model).length;
    return design + starts * passes * rows * nodesOf(model);
  }
  const multiplications =
    unlessRefused(() => factorisationWork(model)) ?? Infinity;
  const pass = rows * random.dimension + multiplications;
  return (
    design + PASSES.least * (hasClosedForm(model) ? 1 : MODE_SEARCH) * pass
  );
}

function nodesOf(model: Model): number {
  const { dimension } = model.random;
  if (hasClosedForm(model)) return dimension;
  const points = coarsePoints(model);
  if (points !== "auto") return points ** dimension;
  return dimension === 1 ? AUTOMATIC_NODES.one : AUTOMATIC_NODES.many;
}

/** A step may always take this much, or else as much as this many fits of the present model. */
const STEP_WORK = 1e9;
const STEP_FITS = 3;

/**
 * Takes the alternatives in order, and passes over each that would exceed the budget.
 * It asks for no more once the rest would not pay for a fit of the present model.
 */
export function affordable<Alternative extends { model: Model }>(
  present: Model,
  alternatives: Iterable<Alternative>,
): Alternative[] {
  const least = workOf(present);
  let left = Math.max(STEP_WORK, STEP_FITS * least);
  const taken: Alternative[] = [];
  for (const alternative of alternatives) {
    const work = workOf(alternative.model);
    if (work > left) continue;
    taken.push(alternative);
    left -= work;
    if (left < least) break;
  }
  return taken;
}

const MAX_STEPS = 3;
/** The most that one fit of the model may take, times the number of steps. */
const WORK_FOR_STEPS = 2.5e9;

/** Each step fits several models and runs the checks, so a very large model gets fewer. */
export function affordableSteps(model: Model): number {
  const steps = Math.floor(WORK_FOR_STEPS / workOf(model));
  return Math.min(Math.max(steps, 1), MAX_STEPS);
}
