import type {
  FitResult,
  DistributionResult,
  Parameter,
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
import {
  intervalOf,
  type Intervals,
  intervalText,
  intervalTitle,
  parameterGrid,
} from "./coefficients.js";
import { isResponseParameter } from "./response.js";

/** The variances and covariances, which the main table already shows. */
const COVARIANCE = /^(?:var|cov)\(/;
const MIXTURE = /^(?:weight|mean)\d+\(/;

export function randomSections(
  fit: FitResult,
  intervals: Intervals,
): Section[] {
  return [
    ...section(
      `Random effects (${describeDistribution(fit.law)})`,
      varianceGrid(fit, intervals),
      correlationGrid(fit, intervals),
    ),
    ...section("Mixture components", componentGrid(fit)),
    ...section(
      "Other parameters",
      parameterGrid(otherParameters(fit), intervals),
    ),
  ];
}

export function describeDistribution({ name }: DistributionResult): string {
  const [kind, size] = name.split(":");
  if (kind === "mixture") return `mixture of ${size} normals`;
  if (kind === "snp") return `seminonparametric of order ${size}`;
  return kind === "t" ? `t with ${size} degrees of freedom` : kind;
}

function varianceGrid(fit: FitResult, intervals: Intervals): Block {
  const { random, residual, weights, dispersionFormula } = fit;
  const rows = random.flatMap((block) =>
    block.terms.map((term, i) => ({
      labels: [i === 0 ? block.group : "", term],
      variance: block.covariance[i][i],
      name: `sd(${term} | ${block.group})`,
    })),
  );
  if (residual.variance !== undefined) {
    const { variance } = residual;
    const varies = (weights ?? dispersionFormula) !== undefined;
    rows.push({
      labels: ["Residual", varies ? "baseline" : ""],
      variance,
      name: "sd(residual)",
    });
  }
  const asVariance = commonFormat(rows.map(({ variance }) => variance));
  const asSd = commonFormat(rows.map(({ variance }) => Math.sqrt(variance)));
  return grid(
    [
      ...textColumns("Group", "Term"),
      ...numberColumns("Variance", "Std. dev.", intervalTitle(intervals)),
    ],
    rows.map(({ labels, variance, name }) => [
      ...labels,
      asVariance(variance),
      asSd(Math.sqrt(variance)),
      intervalText(intervalOf(intervals, name)),
    ]),
  );
}

function correlationGrid({ random }: FitResult, intervals: Intervals): Block {
  const format = (value: number | null): string => decimals(value, 2);
  return grid(
    [
      ...textColumns("Group", "Terms"),
      ...numberColumns("Correlation", intervalTitle(intervals)),
    ],
    random.flatMap(({ group, terms, covariance }) =>
      terms.flatMap((term, i) =>
        terms.slice(0, i).map((other, j) => {
          const pair = `${other}, ${term}`;
          const scale = Math.sqrt(covariance[i][i] * covariance[j][j]);
          return [
            group,
            pair,
            scale > 0 ? format(covariance[i][j] / scale) : MISSING,
            intervalText(
              intervalOf(intervals, `cor(${pair} | ${group})`),
              format,
            ),
          ];
        }),
      ),
    ),
  );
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
