// Chooses how each cluster is cut into subgroups, and which summary of each is
// kept.
import { InputError } from "../../../../errors.js";
import { layoutOf } from "../../../../model/clusters.js";
import type { Coarsening, Model } from "../../../../model/model.js";
import { orthogonalise } from "../../../../model/scaling.js";
import {
  LARGEST_STENCIL_CLUSTER,
  MAX_STENCIL_EFFECTS,
} from "../../../../model/support.js";
import { isBinary } from "../../../../model/kinds.js";
import { coarsenResponse } from "../../../../model/variants.js";
import { maximum } from "../../../../numeric/vector.js";
import { oneOf, requireWhole } from "../../../../options.js";
import { NEEDS_CLUSTERS, type Skip } from "../../../engine/diagnostic.js";
import type { Settings } from "../../../settings.js";
import { orderClusters, type Ordering } from "./ordering.js";

type Kind = Coarsening["kind"];

export interface Subgrouping extends Coarsening {
  /** Null for the order of the rows in the data. */
  readonly orderBy: string | null;
  /** The number of subgroups in the largest cluster. */
  readonly most: number;
}

/** The averages of correlated errors have a dense covariance matrix. */
const LARGEST_CORRELATED_CLUSTER = 200;
/** By default, a cluster has no more averages or maxima than this. */
const MAX_SUMMARIES = 6;
/**
 * The default size of a subgroup for events and totals. Much larger ones would
 * nearly all contain an event.
 */
const ROWS_PER_SUBGROUP = 5;
/** The search for a default number of subgroups stops at this many. */
const MAX_NEEDED = 12;

export function chooseCoarsening(
  model: Model,
  settings: Settings,
): Subgrouping | Skip {
  const asked = askedCount(settings);
  const kind = chooseKind(model, settings.coarsen);
  if (!model.random.oneFactor) return NEEDS_CLUSTERS;
  const ordering = orderClusters(model, settings.orderBy);
  if (!kind) {
    const what = model.family.zeroModel
      ? `A ${model.family.zeroModel} model`
      : `The ${model.specification.family} family`;
    return { skip: `${what} has no coarsened likelihood.` };
  }
  const largest = maximum(model.random.clusterSizes());
  const beyond = beyondLimits(model, largest);
  if (beyond) return beyond;

  const count = asked ?? defaultCount(model, kind, ordering, largest);
  const most = Math.min(count(largest), largest);
  if (most === largest && (kind !== "any" || isBinary(model))) {
    return {
      skip: `Cutting clusters of at most ${largest} rows into ${most} subgroups leaves the data as they are.`,
    };
  }
  const subgroups = cut(model, ordering, count);
  return { kind, subgroups, orderBy: ordering.column, most };
}

/** The number of subgroups for a cluster of a given size. */
type Count = (size: number) => number;

function askedCount({ subgroups, subgroupSize }: Settings): Count | undefined {
  if (subgroups !== undefined && subgroupSize !== undefined) {
    throw new InputError("Give --subgroups or --subgroup-size, not both.");
  }
  if (subgroups !== undefined) {
    requireWhole("subgroups", subgroups, 1);
    return () => subgroups;
  }
  if (subgroupSize === undefined) return undefined;
  requireWhole("subgroup-size", subgroupSize, 1);
  return (size) => Math.max(1, Math.floor(size / subgroupSize));
}

function chooseKind(model: Model, asked: string | undefined): Kind | undefined {
  const { family, correlation } = model.specification;
  const { coarsenings } = model.family;
  if (!coarsenings) return undefined;
  const kind = oneOf(`coarsening for the ${family} family`, asked, coarsenings);
  if (kind === "maximum" && correlation !== "independent") {
    throw new InputError(
      "--coarsen maximum needs independent errors. With --correlation, use --coarsen average.",
    );
  }
  return kind;
}

function beyondLimits(model: Model, largest: number): Skip | undefined {
  if (model.random.dimension > MAX_STENCIL_EFFECTS) {
    return { skip: `It takes at most ${MAX_STENCIL_EFFECTS} random effects.` };
  }
  const limit = model.residual.series
    ? LARGEST_CORRELATED_CLUSTER
    : LARGEST_STENCIL_CLUSTER;
  if (!model.family.normal || largest <= limit) return undefined;
  return {
    skip: `With these errors it takes clusters of at most ${limit} rows, and the largest has ${largest}.`,
  };
}

/**
 * Huang advises two subgroups for events and uses pairs for averages. More are
 * used if the coarsened data could not otherwise identify every fixed effect
 * and every variance.
 */
function defaultCount(
  model: Model,
  kind: Kind,
  ordering: Ordering,
  largest: number,
): Count {
  const usual: Count =
    kind === "average" || kind === "maximum"
      ? (size) => Math.min(Math.floor(size / 2), MAX_SUMMARIES)
      : (size) => Math.floor(size / ROWS_PER_SUBGROUP);
  const ceiling = Math.max(2, Math.min(largest - 1, MAX_NEEDED));
  const needed = Math.max(model.random.dimension + 1, model.predictors.length);
  for (let least = Math.min(needed, ceiling); ; least++) {
    const count: Count = (size) => Math.max(least, usual(size));
    if (least === ceiling) return count;
    if (identifiesFixedEffects(model, cut(model, ordering, count))) {
      return count;
    }
  }
}

/** Whether the subgroups' averages of the fixed columns still have full rank. */
function identifiesFixedEffects(
  model: Model,
  subgroups: Float64Array,
): boolean {
  const { columns, predictorOf } = model.fixed;
  return model.predictors.every(({ unit }, predictor) => {
    const averages = columns
      .filter((_, i) => predictorOf[i] === predictor)
      .map((x) => coarsenResponse(model, { kind: "average", subgroups }, x));
    // A column whose averages are only rounding error is kept, but is
    // recognisable by its huge multiplier.
    const { kept, transform } = orthogonalise(averages, unit);
    return (
      kept.length === averages.length &&
      transform.every((row, i) => row[i] < 1e6)
    );
  });
}

/**
 * Cuts each cluster's sorted rows into consecutive subgroups of nearly equal
 * size, smaller ones first.
 */
function cut(model: Model, { rows }: Ordering, count: Count): Float64Array {
  const { starts } = layoutOf(model);
  const subgroups = new Float64Array(rows.length);
  for (let cluster = 0, n = starts.length; cluster + 1 < n; cluster++) {
    let at = starts[cluster];
    const end = starts[cluster + 1];
    const total = Math.min(count(end - at), end - at);
    for (let subgroup = 0; subgroup < total; subgroup++) {
      const stop = at + Math.floor((end - at) / (total - subgroup));
      while (at < stop) subgroups[rows[at++]] = subgroup;
    }
  }
  return subgroups;
}
