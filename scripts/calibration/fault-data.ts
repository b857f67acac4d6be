// The designs and responses in which faults.ts plants its faults.
import type { Random } from "../../src/numeric/random.js";
import { range } from "../../src/numeric/vector.js";

/** The true coefficients of the two covariates that every design has. */
export const TRUTH = { time: 0.4, treated: 0.5 };

/** A row before its response is drawn. `u` holds standard normal draws of its subject. */
export interface Row {
  subject: number;
  /** The subject's site, or the row's item where items are crossed. */
  site: number;
  visit: number;
  time: number;
  treated: number;
  /** Positive and skewed, with an effect of 0.2. */
  dose: number;
  /** The subject's intercept, its slope, and a spare draw. */
  u: number[];
  /** The site's intercept and slope. */
  v: number[];
}

export type Design = (random: Random) => Row[];

const normals = (random: Random, count: number): number[] =>
  range(count).map(() => random.normal());

/** Subjects in sites, seen at irregular times between -1 and 1. */
function visits(
  subjects: number,
  sites: number,
  sizeOf: (random: Random) => number,
): Design {
  return (random) => {
    const v = range(sites).map(() => normals(random, 2));
    return range(subjects).flatMap((subject) => {
      const u = normals(random, 3);
      const site = subject % sites;
      const treated = Number(random.uniform() < 0.4);
      return range(sizeOf(random))
        .map(() => 2 * random.uniform() - 1)
        .sort((a, b) => a - b)
        .map((time, visit) => {
          const dose = Math.exp(0.5 * random.normal() + 0.3 * u[2]);
          return { subject, site, visit, time, treated, dose, u, v: v[site] };
        });
    });
  };
}

export const unbalanced = visits(35, 1, (random) =>
  Math.floor(3 + 13 * random.uniform()),
);
export const nested = visits(60, 15, () => 6);
export const crossed: Design = (random) => {
  const v = range(20).map(() => normals(random, 2));
  return visits(
    45,
    1,
    () => 20,
  )(random).map((row) => {
    const site = (row.visit + row.subject) % 20;
    return { ...row, site, v: v[site] };
  });
};

/** Draws a response from its linear predictor. */
export type Response = (eta: number, row: Row, random: Random) => number;

export const logistic = (eta: number): number => 1 / (1 + Math.exp(-eta));
const gammaMean = (random: Random, shape: number): number =>
  random.gamma(shape) / shape;

export function beta(random: Random, mean: number, precision: number): number {
  const first = random.gamma(mean * precision);
  return first / (first + random.gamma((1 - mean) * precision));
}

export const normal: Response = (eta, _, random) => eta + 0.7 * random.normal();
export const byTreatment: Response = (eta, { treated }, random) =>
  eta + (treated ? 1.1 : 0.55) * random.normal();
export const heavy: Response = (eta, _, random) =>
  eta + (0.5 * random.normal()) / Math.sqrt(gammaMean(random, 1.5));
export const mistyped: Response = (eta, row, random) =>
  normal(eta, row, random) + (row.subject === 7 && row.visit === 1 ? -8 : 0);
export const poisson: Response = (eta, _, random) =>
  random.poisson(2 * Math.exp(eta));
export const overdispersed: Response = (eta, _, random) =>
  random.poisson(2 * Math.exp(eta) * gammaMean(random, 2.5));
export const withZeros: Response = (eta, _, random) =>
  random.uniform() < 0.2
    ? 0
    : random.poisson(6 * Math.exp(eta) * gammaMean(random, 5));
export const binary: Response = (eta, _, random) =>
  Number(random.uniform() < logistic(eta - 0.4));
export const gamma: Response = (eta, _, random) =>
  Math.exp(eta) * gammaMean(random, 4);
export const ordered: Response = (eta, _, random) => {
  const chance = random.uniform();
  return [-1, 0.5, 2].filter((cut) => chance > logistic(cut - eta)).length;
};

/** Errors with a correlation of 0.6 a quarter of a unit of time apart. */
export function serial(): Response {
  let [error, time] = [0, 0];
  return (eta, row, random) => {
    const rho = row.visit === 0 ? 0 : 0.6 ** (4 * (row.time - time));
    error = rho * error + Math.sqrt(1 - rho ** 2) * random.normal();
    time = row.time;
    return eta + 0.7 * error;
  };
}
