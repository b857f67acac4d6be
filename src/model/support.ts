// Which combinations of options can be fitted, and up to what size.
import { InputError } from "../errors.js";
import { isAlways, maximum } from "../numeric/vector.js";
import { INTERCEPT } from "./auxiliary.js";
import type { Block } from "./blocks.js";
import type { Family } from "./families/family.js";
import { extensionsOf, FAMILIES, familyFlag } from "./families/index.js";
import { takesZeroModel, withZeroModel } from "./families/zeros.js";
import { hasClosedForm, isBinary, isGlm } from "./kinds.js";
import type { Model } from "./model.js";
import type { Specification } from "./options.js";
import { parameterNames } from "./parameters.js";
import { zeroName } from "./scales.js";

const MAX_PARAMETERS = 500;
const MAX_EFFECTS = 20;
/**
 * With a nonlinear mean, power variance or correlated errors, derivatives at a mode
 * are taken from points around it, which must fit in one block of nodes.
 */
export const MAX_STENCIL_EFFECTS = 10;
/** The same models keep every row of a cluster at every node of a block. */
export const LARGEST_STENCIL_CLUSTER = 20_000;
export const MAX_NODES = 250_000;

export const MIN_SNP_POINTS = 3;

function refuse(condition: boolean, message: string): void {
  if (condition) throw new InputError(message);
}

/** The family with its wrapper for zeros. Options that it cannot take are refused. */
export function familyOf(specification: Specification): Family {
  const {
    family: name,
    weights,
    dispersion,
    zeroInflation,
    hurdle,
  } = specification;
  const family = FAMILIES[name];
  const { kind } = family.support;
  refuse(
    weights !== undefined && kind === "counts",
    "Weighted counts have no model to simulate from, so --weights is refused for them. For an exposure, such as time or area, add offset(log(exposure)) to the formula.",
  );
  refuse(
    weights !== undefined && kind === "categories",
    "An ordinal model takes no --weights. If they count identical rows, repeat each row that often.",
  );
  if (dispersion !== undefined && family.parameters.length === 0) {
    const extensions = extensionsOf(name);
    throw new InputError(
      `The ${name} family has no dispersion parameter for --dispersion to describe.` +
        (extensions.length > 0
          ? ` Use --family ${extensions[0]}, which has one.`
          : ""),
    );
  }
  refuse(
    zeroInflation !== undefined && hurdle !== undefined,
    "Give --zero-inflation or --hurdle, not both.",
  );
  if (zeroInflation === undefined && hurdle === undefined) return family;
  const [flag, zeroModel] =
    hurdle === undefined
      ? ["--zero-inflation", "inflation" as const]
      : ["--hurdle", "hurdle" as const];
  const takes = (each: Family): boolean => takesZeroModel(each, zeroModel);
  const instead = takesZeroModel(family, "hurdle")
    ? ` The ${name} family has no zeros of its own, so use --hurdle.`
    : "";
  refuse(!takes(family), `${flag} needs ${familyFlag(takes)}.${instead}`);
  return withZeroModel(family, zeroModel);
}

export function refuseUnsupported(model: Model): void {
  refuseResponse(model);
  refuseCombinations(model);
  refuseMethod(model);
  refuseSize(model);
}

function refuseResponse({
  family,
  response,
  residual,
  specification,
  nonlinear,
}: Model): void {
  const { name, values } = response;
  const zero = residual.predictorFor("zero");
  refuse(
    isBinary({ family, response }) &&
      [zero, residual.dispersion].some((each) => each?.names.length),
    `"${name}" has one trial in each row, which cannot show overdispersion or extra zeros. Use the plain binomial family, or give counts as cbind(successes, failures).`,
  );
  refuse(
    family.zeroModel === "hurdle" &&
      zero?.names.length !== 0 &&
      !values.includes(0),
    `"${name}" is never 0, so --hurdle has no chance of a zero to estimate. For counts that cannot be 0, add --hold "${zeroName(INTERCEPT)}=-30".`,
  );
  if (family.support.kind !== "real" || specification.link !== "log") return;
  refuse(
    nonlinear,
    "A nonlinear formula gives the mean itself, so it takes no --link. Wrap it in exp().",
  );
  refuse(
    maximum(values) <= 0,
    `"${name}" is never above 0, but the log link makes every mean positive.`,
  );
}

function refuseCombinations(model: Model): void {
  const { random, table, residual } = model;
  const { points } = model.specification;
  if (!isGlm(model) && !model.family.normal) {
    throw new InputError(
      `A nonlinear formula, --variance power and --correlation ar1 need ${familyFlag(({ normal }) => normal)}.`,
    );
  }
  refuse(
    points !== "auto" &&
      points < MIN_SNP_POINTS &&
      random.distribution.kind === "snp",
    `An SNP distribution needs --points auto, or ${MIN_SNP_POINTS} or more.`,
  );
  if (!random.oneFactor) {
    const single = "a single grouping factor";
    refuse(
      !isGlm(model) && !hasClosedForm(model),
      `A nonlinear formula, --variance power and --correlation with a log link need ${single}.`,
    );
    refuse(
      random.distribution.kind !== "normal",
      `A distribution other than the normal needs ${single}.`,
    );
    refuse(random.variance !== undefined, `--random-variance needs ${single}.`);
    refuse(
      points !== "auto" && points > 1,
      `--points ${points} needs ${single}; nested and crossed factors are fitted by Laplace's approximation.`,
    );
  }
  // Known weights that differ tell the residual variance from the others.
  const weighted =
    model.response.weights !== undefined &&
    !isAlways(model.response.weights, model.response.weights[0]);
  if (
    !hasClosedForm(model) ||
    !residual.dispersion?.hasFreeIntercept ||
    weighted
  ) {
    return;
  }
  const cause = model.notes.find(({ code }) => code === "blank-ids");
  for (const { group, factor } of random.blocks) {
    refuse(
      factor.levels.length === table.rowCount,
      `${cause ? `${cause.message} As it is, every` : "Every"} row has its own level of "${group}", so its variance cannot be told from the residual variance.`,
    );
  }
  const unrestricted =
    random.distribution.kind === "normal" &&
    !random.variance &&
    !random.holdable.some((name) => model.held.has(name));
  const saturated = unrestricted && random.blocks.find(hasEffectForEachRow);
  if (!saturated) return;
  throw new InputError(
    `Every row of a level of "${saturated.group}" has a random effect of its own, so their variances cannot be told from the residual variance. Use fewer random effects.`,
  );
}

/**
 * Whether Z has only as many distinct rows as columns, none twice in a cluster.
 * Then some Σ has ZΣZ' = I, as with a slope over two visits.
 */
function hasEffectForEachRow({ values, factor }: Block): boolean {
  const clustersAt = new Map<string, Set<number>>();
  return factor.codes.every((cluster, row) => {
    const key = values.map((column) => column[row]).join();
    const clusters = clustersAt.get(key) ?? new Set();
    if (clusters.has(cluster)) return false;
    clustersAt.set(key, clusters.add(cluster));
    return clustersAt.size <= values.length;
  });
}

function refuseMethod(model: Model): void {
  const { random, response } = model;
  const { method, link, points } = model.specification;
  if (method === "ml") return;
  const needs = `--method ${method} needs`;
  refuse(
    random.distribution.kind !== "normal",
    `${needs} normal random effects.`,
  );
  const takesMethod = ({ methods = [] }: Family): boolean =>
    methods.includes(method);
  if (method === "reml") {
    refuse(
      !takesMethod(model.family) || !hasClosedForm(model),
      `${needs} a linear Gaussian model whose variance does not depend on the mean.`,
    );
    return;
  }
  refuse(
    !takesMethod(model.family),
    `${needs} ${familyFlag(takesMethod)}, with no model for zeros.`,
  );
  refuse(
    points !== "auto" && points > 1,
    `--method ${method} rests on Laplace's approximation, and takes no --points.`,
  );
  refuse(
    method === "hl2" && (random.dimension > 1 || link !== "logit"),
    `The second-order h-likelihood of "${response.name}" is available for the logit link with one random effect on one factor. Use --method hl1.`,
  );
}

function refuseSize(model: Model): void {
  const { random } = model;
  const { points } = model.specification;
  const parameters = parameterNames(model).length;
  refuse(
    parameters > MAX_PARAMETERS,
    `The model has ${parameters} parameters; the limit is ${MAX_PARAMETERS}.`,
  );
  const stencil = !isGlm(model) && random.oneFactor;
  const most = stencil ? MAX_STENCIL_EFFECTS : MAX_EFFECTS;
  refuse(
    random.dimension > most,
    `The model has ${random.dimension} random effects in a row; the limit is ${most}.`,
  );
  refuse(
    points !== "auto" &&
      points ** random.dimension > MAX_NODES &&
      !hasClosedForm(model),
    `--points ${points} in ${random.dimension} dimensions makes more than the limit of ${MAX_NODES} nodes. Use fewer, or auto.`,
  );
  refuse(
    stencil &&
      random.clusterSizes().some((size) => size > LARGEST_STENCIL_CLUSTER),
    `With a nonlinear mean, power variance or AR(1) errors, a cluster may have at most ${LARGEST_STENCIL_CLUSTER} rows.`,
  );
}
