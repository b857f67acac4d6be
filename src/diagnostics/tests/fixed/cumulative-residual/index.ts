// Pan and Lin's (2005) supremum tests on cumulative sums of marginal residuals.
import { PATHS_PER_DRAW } from "../../../../../bindings/tests/paths.js";
import type { Estimate } from "../../../../fit/estimate.js";
import { conditionalOf, rowParameters } from "../../../../model/conditional.js";
import type { Model } from "../../../../model/model.js";
import type { Note } from "../../../../note.js";
import { Random } from "../../../../numeric/random.js";
import { withCommas } from "../../../../wording.js";
import {
  type Diagnostic,
  NEEDS_CLUSTERS,
  type PreparedTest,
} from "../../../engine/diagnostic.js";
import { covariatesOf } from "../covariates.js";
import {
  hasMarginalMean,
  meansByPoint,
  otherMeanParameters,
} from "../fitted-means.js";
import { meansWork } from "../work.js";
import { drawMultipliers, residualPaths } from "./paths.js";
import {
  covariateProcess,
  jointProcess,
  lineProcess,
  MAX_JOINT_POINTS,
} from "./processes.js";
import {
  type LabelledProcess,
  type ResidualProcess,
  Suprema,
} from "./suprema.js";

export interface CumulativeResidualDetails {
  /** The number of simulated null paths behind the p-values. */
  paths: number;
  processes: ResidualProcess[];
}

const MAX_PATHS = 1_000;
const MIN_PATHS = 200;
/**
 * Within those limits, the number of paths is this divided by the number of
 * rows.
 */
const MAX_WORK = 5e7;

export const cumulativeResidual: Diagnostic<
  "cumulative-residual",
  CumulativeResidualDetails
> = {
  id: "cumulative-residual",
  part: "fixed",
  prepare(model) {
    if (!model.random.oneFactor) return NEEDS_CLUSTERS;
    if (!hasMarginalMean(model)) {
      return {
        skip: "The inverse link has no marginal mean to take residuals from.",
      };
    }
    if (covariatesOf(model).length === 0) {
      return { skip: "The model has no covariate to sum the residuals over." };
    }
    return prepareTest(model);
  },
};

function prepareTest(model: Model): PreparedTest<CumulativeResidualDetails> {
  const { processes, notes } = designProcesses(model);
  const count = Math.round(MAX_WORK / model.table.rowCount);
  const paths = Math.min(Math.max(count, MIN_PATHS), MAX_PATHS);
  const withMean = (fit: Estimate): LabelledProcess[] => [
    ...processes,
    {
      over: "mean",
      label: "fitted mean",
      ...lineProcess(meansByPoint(fit, "marginal")),
    },
  ];
  // A replicate needs only each process's mean supremum, for which one draw is
  // enough. All use the same multipliers, so the measure depends on the data alone.
  let shared: Float64Array | undefined;
  const multipliers = (): Float64Array =>
    (shared ??= drawMultipliers(model, new Random(0)));
  return {
    measure: ({ ml }) => [
      new Suprema(residualPaths(ml, withMean(ml)), PATHS_PER_DRAW, multipliers)
        .statistic,
    ],
    work: () =>
      (1 + otherMeanParameters(model).length) * meansWork(model) +
      model.table.rowCount *
        (60 + 8 * (model.fixed.names.length + 3 * processes.length)) +
      8 * (processes.at(-1)?.tree?.additions.length ?? 0),
    examine({ ml }, random) {
      if (!hasFiniteVariance(ml)) {
        return {
          skip: "The fitted errors have an infinite variance, so sums of residuals have no normal limit.",
        };
      }
      const all = withMean(ml);
      const suprema = new Suprema(residualPaths(ml, all), paths, () =>
        drawMultipliers(model, random),
      );
      const { statistic } = suprema;
      if (!Number.isFinite(statistic)) {
        return { skip: "The model fits every sum of the residuals exactly." };
      }
      const law = `${withCommas(paths)} null paths`;
      return {
        statistic,
        references: [{ name: "asymptotic", p: suprema.p(), law }],
        details: { paths, processes: suprema.describe(all) },
        notes,
      };
    },
  };
}

function hasFiniteVariance({ model, theta }: Estimate): boolean {
  const parametersOf = rowParameters(conditionalOf(model, theta));
  return model.family.variance(parametersOf(0, 0.5)) < Infinity;
}

function designProcesses(model: Model): {
  processes: LabelledProcess[];
  notes: Note[];
} {
  const covariates = covariatesOf(model);
  const processes = covariates
    .filter(({ categorical }) => !categorical)
    .map(({ label, values }): LabelledProcess => ({
      ...covariateProcess(values),
      over: "covariate",
      label,
    }));
  if (covariates.length === 1) return { processes, notes: [] };
  const joint = jointProcess(covariates.map(({ values }) => values));
  if (joint) {
    processes.push({ ...joint, over: "joint", label: "all covariates" });
    return { processes, notes: [] };
  }
  const message = `The joint process was left out: the covariates have more than its limit of ${withCommas(MAX_JOINT_POINTS)} distinct rows.`;
  return { processes, notes: [{ code: "joint-limit", message }] };
}
