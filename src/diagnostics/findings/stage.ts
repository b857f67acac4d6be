// A model in the course of its repair: the user's, with the changes made so far.
import type { Table } from "../../data/table.js";
import { unlessRefused } from "../../errors.js";
import { type Estimate, estimate, refit } from "../../fit/estimate.js";
import type { Start } from "../../fit/search/start.js";
import { buildModel } from "../../model/build.js";
import type { Model } from "../../model/model.js";
import type { Specification } from "../../model/options.js";
import { hasClosedForm } from "../../model/kinds.js";
import { sum } from "../../numeric/vector.js";
import type { Fits } from "../engine/diagnostic.js";
import { affordablePoints } from "./effort.js";
import type { Change } from "./fault.js";
import { startFrom, takesLogarithm } from "./start.js";

export interface Stage extends Fits {
  /** The options that differ from the user's. */
  readonly change: Change;
}

export interface ChangedModel {
  readonly model: Model;
  /** The change that was asked for, and any other that it takes. */
  readonly change: Change;
}

/** A larger model may lack the present method, or need another rule. */
const CONCESSIONS: readonly Change[] = [
  {},
  { method: "ml" },
  { points: "auto" },
  { method: "ml", points: "auto" },
];

/** The model with a change, or undefined if the design does not allow it. */
export function changeModel(
  present: Model,
  asked: Change,
): ChangedModel | undefined {
  const { table, specification } = present;
  for (const concession of CONCESSIONS) {
    const change = { ...asked, ...concession };
    const model = unlessRefused(() =>
      buildModel(table, { ...specification, ...change }),
    );
    if (model) return withAffordableRule(present, { model, change });
  }
  return undefined;
}

/** Puts a coarser rule in the change, where the present option would be too slow. */
function withAffordableRule(
  present: Model,
  { model, change }: ChangedModel,
): ChangedModel {
  const points = affordablePoints(present, model);
  if (points === model.specification.points) return { model, change };
  return {
    model: withOptions(model, { points }),
    change: { ...change, points: String(points) },
  };
}

/** These options leave the design and the parameters as they are. */
export function withOptions(
  model: Model,
  options: Partial<Pick<Specification, "method" | "points">>,
): Model {
  return { ...model, specification: { ...model.specification, ...options } };
}

/** Undefined unless both fits reach a verified maximum. */
export function fitStage(
  model: Model,
  change: Change,
  start: Start | undefined,
): Stage | undefined {
  const byMl = model.specification.method === "ml";
  return unlessRefused(() => {
    const ml = estimate(
      byMl ? model : withOptions(model, { method: "ml" }),
      model.response.values,
      { start },
    );
    const userFit = byMl ? ml : refit(ml, ml.response, model);
    return ml.converged && userFit.converged
      ? { change, ml, userFit }
      : undefined;
  });
}

/** The same model on other rows. */
export function onRows(stage: Stage, table: Table): Stage | undefined {
  const { specification } = stage.userFit.model;
  const model = unlessRefused(() => buildModel(table, specification));
  // An outlier may have pulled the estimates far from the other rows' maximum.
  return model && fitStage(model, stage.change, undefined);
}

/** The fit of a changed model, with a start from the present estimates. */
export function fitChanged(
  present: Pick<Estimate, "model" | "theta">,
  model: Model,
): Estimate {
  return estimate(model, model.response.values, {
    start: startFrom(present, model),
  });
}

/** What a comparison needs of a maximum-likelihood fit. */
export type Maximum = Pick<Estimate, "model" | "theta" | "logLik">;

/** AIC after less AIC before, with both densities on the scale of the earlier response. */
export function aicChangeOf(before: Maximum, after: Maximum): number {
  // The density of y is that of log y, divided by y.
  const logJacobian = takesLogarithm(before.model, after.model)
    ? -sum(after.model.response.values)
    : 0;
  const gain = after.logLik + logJacobian - alikeIn(before, after.model).logLik;
  return 2 * (after.theta.length - before.theta.length - gain);
}

/** A second factor brings in Laplace's approximation, whose error must not count as a gain. */
function alikeIn(before: Maximum, later: Model): Maximum {
  const { model, theta } = before;
  const differs = model.random.oneFactor && !later.random.oneFactor;
  if (!differs || hasClosedForm(model)) return before;
  return estimate(withOptions(model, { points: 1 }), model.response.values, {
    start: { theta },
  });
}
