// The marginal likelihood from its definition, on the user's scale. It shares
// no density, law or integration rule with the product.
import { expect } from "vitest";
import { differentiate } from "../../src/numeric/differences.js";
import {
  apply,
  cholesky,
  identity,
  invertPositive,
  solveLower,
  tabulate,
} from "../../src/numeric/matrix.js";
import { normalCdf } from "../../src/numeric/normal.js";
import { logGamma } from "../../src/numeric/special.js";
import { dot, plus, range, sum, zeros } from "../../src/numeric/vector.js";
import { expectClose } from "../support/close.js";
import { pluck, valuesOf } from "./support.js";

const LOG_TWO_PI = Math.log(2 * Math.PI);

const logNormal = (z) => -(z * z + LOG_TWO_PI) / 2;

function logSumExp(logs) {
  const top = logs.reduce((a, b) => Math.max(a, b));
  return top + Math.log(sum(logs.map((log) => Math.exp(log - top))));
}

export const INVERSE_LINKS = {
  identity: (eta) => eta,
  log: Math.exp,
  inverse: (eta) => 1 / eta,
  logit: (eta) => 1 / (1 + Math.exp(-eta)),
  probit: normalCdf,
  cloglog: (eta) => -Math.expm1(-Math.exp(eta)),
};

const timesLog = (count, value) => (count === 0 ? 0 : count * Math.log(value));

/** From a response and the parameters, the log density as a function of the mean. */
const DENSITIES = {
  binomial([s, f = 1 - s]) {
    const ways = logGamma(s + f + 1) - logGamma(s + 1) - logGamma(f + 1);
    return (p) => ways + timesLog(s, p) + timesLog(f, 1 - p);
  },
  poisson([y]) {
    const constant = -logGamma(y + 1);
    return (mean) => constant + timesLog(y, mean) - mean;
  },
  "negative-binomial"([y], { "theta(residual)": k }) {
    const constant = logGamma(y + k) - logGamma(k) - logGamma(y + 1);
    return (mean) =>
      constant - k * Math.log1p(mean / k) + timesLog(y, mean / (mean + k));
  },
  gamma([y], { "shape(residual)": k }) {
    const constant = (k - 1) * Math.log(y) - logGamma(k);
    return (mean) => constant + k * Math.log(k / mean) - (k * y) / mean;
  },
};

/** A cluster's log density as a function of its rows' means. */
function densityOf(family, responses, values) {
  if (family !== "gaussian") {
    const rows = responses.map((y) => DENSITIES[family](y, values));
    return (means) => sum(means.map((mean, j) => rows[j](mean)));
  }
  const { "power(residual)": power = 0, "ar1(residual)": rho = 0 } = values;
  const sigma = Math.sqrt(values["var(residual)"]);
  const { length } = responses;
  const logDensity = normalLaw(
    tabulate(length, length, (i, j) => rho ** Math.abs(i - j)),
  );
  return (means) => {
    const sds = means.map((mean) => sigma * Math.abs(mean) ** power);
    const errors = means.map((mean, j) => (responses[j][0] - mean) / sds[j]);
    return logDensity(errors) - sum(sds.map(Math.log));
  };
}

/** A log density from that of the standardised vector. */
function lawWith(covariance, logStandard) {
  const root = cholesky(covariance);
  const logVolume = sum(root.map((row, i) => Math.log(row[i])));
  return (b) => logStandard(solveLower(root, b)) - logVolume;
}

const normalLaw = (covariance) =>
  lawWith(covariance, (u) => sum(u.map(logNormal)));

function studentLaw(covariance, df) {
  const { length } = covariance;
  const constant =
    logGamma((df + length) / 2) -
    logGamma(df / 2) -
    (length / 2) * Math.log((df - 2) * Math.PI);
  return lawWith(
    covariance,
    (u) => constant - ((df + length) / 2) * Math.log1p(dot(u, u) / (df - 2)),
  );
}

/** One random effect: P(u)² φ(u), standardised by numerical moments. */
function snpLaw(covariance, [first, second = 0]) {
  const polynomial = (u) =>
    Math.sin(first) * u +
    Math.cos(first) *
      (Math.cos(second) + (Math.sin(second) * (u * u - 1)) / Math.SQRT2);
  const density = (u) => polynomial(u) ** 2 * Math.exp(logNormal(u));
  const grid = range(101).map((k) => k / 4 - 12.5);
  const moment = (order) => sum(grid.map((u) => (u ** order * density(u)) / 4));
  const centre = moment(1);
  const sd = Math.sqrt(moment(2) - centre ** 2);
  return lawWith(covariance, ([z]) => Math.log(sd * density(centre + sd * z)));
}

function mixtureLaw(covariance, weights, means) {
  const last = 1 - sum(weights);
  const balance = means.reduce(
    (total, mean, k) => plus(total, mean, -weights[k] / last),
    zeros(covariance.length),
  );
  const normal = normalLaw(covariance);
  return (b) =>
    logSumExp(
      [...means, balance].map(
        (mean, k) => Math.log(weights[k] ?? last) + normal(plus(b, mean, -1)),
      ),
    );
}

/** The log density of a cluster's random effects, and their covariance. */
function lawOf(model, values, row) {
  const [{ group }] = model.random;
  const terms = pluck(model.random, "terms").flat();
  const value = (name) => values[`${name} | ${group})`];
  const logScale = sum(
    Object.keys(row).map((name) => (value(`logvar(${name}`) ?? 0) * row[name]),
  );
  const covariance = terms.map((a) =>
    terms.map(
      (b) =>
        Math.exp(logScale || 0) *
        (a === b
          ? value(`var(${a}`)
          : (value(`cov(${a}, ${b}`) ?? value(`cov(${b}, ${a}`) ?? 0)),
    ),
  );
  const [kind, text] = model.law.name.split(":");
  const numbered = (count, read) => range(count).map((k) => read(k + 1));
  const logDensity = {
    normal: () => normalLaw(covariance),
    t: (df) => studentLaw(covariance, df),
    snp: (order) =>
      snpLaw(
        covariance,
        numbered(order, (k) => values[`angle${k}(${group})`]),
      ),
    mixture: (count) =>
      mixtureLaw(
        covariance,
        numbered(count - 1, (k) => values[`weight${k}(${group})`]),
        numbered(count - 1, (k) => terms.map((a) => value(`mean${k}(${a}`))),
      ),
  }[kind](Number(text));
  return { terms, covariance, logDensity };
}

/** A numeric column, a product of some, or the intercept. */
const termAt = (row, name) =>
  name.split(":").reduce((product, part) => product * (row[part] ?? 1), 1);

/** A cluster's means as a function of its random effects. */
function meansOf(model, values, rows, terms, curve) {
  if (curve) {
    return (b) => {
      const own = Object.create(values);
      terms.forEach((term, i) => (own[term] += b[i]));
      return rows.map((row) => curve(own, row));
    };
  }
  const link = INVERSE_LINKS[model.link];
  const fixed = rows.map((row) =>
    sum(model.fixed.map(({ name }) => values[name] * termAt(row, name))),
  );
  const z = rows.map((row) => terms.map((term) => termAt(row, term)));
  return (b) => fixed.map((eta, j) => link(eta + dot(z[j], b)));
}

/** The peak of exp(f) and a root of its covariance, by damped Newton steps. */
function locate(f, covariance) {
  const step = 1e-4 * Math.sqrt(covariance[0][0]);
  const slope = (b) => differentiate((at) => [f(at)], b, step).flat();
  let centre = zeros(covariance.length);
  let spread = covariance;
  for (let round = 0; round < 50; round++) {
    const descent = (b) => slope(b).map((value) => -value);
    spread = invertPositive(differentiate(descent, centre, step)) ?? spread;
    const gradient = slope(centre);
    const move = apply(spread, gradient);
    if (dot(move, gradient) < 1e-4) break;
    let length = 1;
    while (!(f(plus(centre, move, length)) >= f(centre))) length /= 2;
    centre = plus(centre, move, length);
  }
  return { centre, root: cholesky(spread) ?? identity(centre.length) };
}

/** The lattice's step and radius, in posterior SDs, for one to five dimensions. */
const LATTICES = [
  [0.2, 24],
  [0.6, 10],
  [0.9, 7],
  [1.1, 6],
  [1.25, 5.5],
];

function ball(dimension, step, radius) {
  if (dimension === 0) return [[]];
  const most = Math.floor(radius / step);
  return range(2 * most + 1).flatMap((k) => {
    const first = (k - most) * step;
    const rest = Math.sqrt(Math.max(radius ** 2 - first ** 2, 0));
    return ball(dimension - 1, step, rest).map((others) => [first, ...others]);
  });
}

/**
 * Each cluster's log-likelihood, with the nodes and posterior weights of a
 * dense trapezoid rule. `curve(parameters, row)` is a nonlinear mean.
 */
export function integrateClusters(model, rows, options = {}) {
  const { curve, values = valuesOf(model) } = options;
  const responses = model.formula
    .split("~")[0]
    .replace("cbind", "")
    .match(/\w+/g);
  const clusters = new Map();
  for (const row of rows) {
    const level = String(row[model.random[0].group]);
    clusters.set(level, [...(clusters.get(level) ?? []), row]);
  }
  const dimension = pluck(model.random, "terms").flat().length;
  const [step, radius] = options.lattice ?? LATTICES[dimension - 1];
  const lattice = ball(dimension, step, radius);
  return [...clusters].map(([level, own]) => {
    const { terms, covariance, logDensity } = lawOf(model, values, own[0]);
    const means = meansOf(model, values, own, terms, curve);
    const observed = own.map((row) => responses.map((name) => row[name]));
    const given = densityOf(model.family, observed, values);
    const logJoint = (law) => (b) => {
      const value = given(means(b)) + law(b);
      return Number.isNaN(value) ? -Infinity : value;
    };
    const { centre, root } = locate(
      logJoint(normalLaw(covariance)),
      covariance,
    );
    const nodes = lattice.map((u) => plus(centre, apply(root, u)));
    const logs = nodes.map(logJoint(logDensity));
    const total = logSumExp(logs);
    return {
      level,
      logLik: total + sum(root.map((row, i) => Math.log(step * row[i]))),
      nodes,
      weights: logs.map((log) => Math.exp(log - total)),
    };
  });
}

export function directLogLik(model, rows, options) {
  return sum(pluck(integrateClusters(model, rows, options), "logLik"));
}

/**
 * The fit's log-likelihood is the true one, and a Newton step on the true one
 * moves no estimate by 1% of its standard error.
 */
export function expectTrueMaximum(model, rows, options = {}) {
  const values = valuesOf(model);
  const logLik = directLogLik(model, rows, options);
  const { tolerance } = model.integration;
  expect(model.converged).toBe(true);
  expectClose(model.logLik, logLik, tolerance ?? 1e-6, "log-likelihood");

  const { names, matrix } = model.covariance();
  const root = cholesky(matrix);
  const along = (z) => {
    const moves = apply(root, z);
    const moved = names.map((name, i) => [name, values[name] + moves[i]]);
    const at = { ...values, ...Object.fromEntries(moved) };
    return directLogLik(model, rows, { ...options, values: at });
  };
  const step = 0.002;
  const slopes = identity(names.length).map((axis) => {
    const [above, below] = [step, -step].map((length) =>
      along(axis.map((value) => length * value)),
    );
    const curvature = (2 * logLik - above - below) / step ** 2;
    expectClose(curvature, 1, 0.02, "information × covariance");
    return (above - below) / (2 * step);
  });
  expect(Math.hypot(...slopes), "distance in s.e.").toBeLessThan(0.01);
}
