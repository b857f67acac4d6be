import type {
  FitResult,
  DistributionResult,
  Parameter,
  RandomBlock,
} from "../../fit/result.js";
import { commonFormat, decimals, MISSING, significant } from "../../format.js";
import {
  type Block,
  grid,
  numberColumns,
  type Section,
  section,
  textColumns,
} from "./blocks.js";
import { parameterGrid } from "./coefficients.js";
import { isResponseParameter } from "./response.js";

/** The variances and covariances, which the main table already shows. */
const COVARIANCE = /^(?:var|cov)\(/;
const MIXTURE = /^(?:weight|mean)\d+\(/;

export function randomSections(fit: FitResult): Section[] {
  return [
    ...section(
      `Random effects (${describeDistribution(fit.law)})`,
      varianceGrid(fit),
    ),
    ...section("Mixture components", componentGrid(fit)),
    ...section("Other parameters", parameterGrid(otherParameters(fit))),
  ];
}

function describeDistribution({ name }: DistributionResult): string {
  const [kind, size] = name.split(":");
  if (kind === "mixture") return `mixture of ${size} normals`;
  if (kind === "snp") return `seminonparametric of order ${size}`;
  return kind === "t" ? `t with ${size} degrees of freedom` : kind;
}

/**
 * The table of lme4's VarCorr: one row per term, with its correlations with the
 * terms above.
 */
function varianceGrid(fit: FitResult): Block {
  const { random, residual, weights, dispersionFormula } = fit;
  const rows = random.flatMap((block) =>
    block.terms.map((term, i) => ({
      labels: [i === 0 ? block.group : "", term],
      variance: block.covariance[i][i],
      correlations: correlationsAbove(block, i),
    })),
  );
  if (residual.variance !== undefined) {
    const { variance } = residual;
    const varies = (weights ?? dispersionFormula) !== undefined;
    rows.push({
      labels: ["Residual", varies ? "baseline" : ""],
      variance,
      correlations: "",
    });
  }
  const asVariance = commonFormat(rows.map(({ variance }) => variance));
  const asSd = commonFormat(rows.map(({ variance }) => Math.sqrt(variance)));
  return grid(
    [
      ...textColumns("Group", "Term"),
      ...numberColumns("Variance", "Std. dev."),
      ...textColumns(" Corr"),
    ],
    rows.map(({ labels, variance, correlations }) => [
      ...labels,
      asVariance(variance),
      asSd(Math.sqrt(variance)),
      correlations,
    ]),
  );
}

function correlationsAbove({ covariance }: RandomBlock, i: number): string {
  return covariance[i]
    .slice(0, i)
    .map((value, j) => {
      const scale = Math.sqrt(covariance[i][i] * covariance[j][j]);
      return (scale > 0 ? decimals(value / scale, 2) : MISSING).padStart(5);
    })
    .join(" ");
}

function componentGrid({ law, random }: FitResult): Block {
  const terms = random.flatMap((block) => block.terms);
  const rows = (law.components ?? []).flatMap(
    ({ weight, mean, covariance }, k) =>
      terms.map((term, i) => ({
        labels: i > 0 ? ["", ""] : [String(k + 1), decimals(weight, 3)],
        term,
        mean: mean[i],
        sd: Math.sqrt(covariance[i][i]),
      })),
  );
  const asMean = commonFormat(
    rows.map(({ mean }) => mean),
    3,
  );
  return grid(
    [
      ...numberColumns("Component", "Weight"),
      ...textColumns("Term"),
      ...numberColumns("Mean", "Std. dev."),
    ],
    rows.map(({ labels, term, mean, sd }) => [
      ...labels,
      term,
      asMean(mean),
      significant(sd),
    ]),
  );
}

function otherParameters({ dispersion }: FitResult): Parameter[] {
  return dispersion.filter(
    (parameter) =>
      !isResponseParameter(parameter) &&
      (parameter.held ||
        !(COVARIANCE.test(parameter.name) || MIXTURE.test(parameter.name))),
  );
}
