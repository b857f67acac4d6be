import { describe, expect, it } from "vitest";
import { estimate, refit } from "../../../src/fit/estimate.js";
import { estimateOf, fit } from "../../../src/fit/fitted-model.js";
import { simulateResponse } from "../../../src/model/simulate.js";
import { differentiate } from "../../../src/numeric/differences.js";
import {
  cholesky,
  solveCholesky,
  submatrix,
  tabulate,
} from "../../../src/numeric/matrix.js";
import { Random } from "../../../src/numeric/random.js";
import { dot, plus, range, sum, zeros } from "../../../src/numeric/vector.js";
import { expectClose } from "../../support/close.js";
import { pluck, simulatedRows } from "../support.js";

const CLUSTERS = 14;
const rows = simulatedRows({ clusters: CLUSTERS, size: 12, slopes: 0.7 }).map(
  (row) => {
    const half = row.visit % 2;
    const successes = Math.max(row.successes - ((row.g + half) % 3), 0);
    return { ...row, half, successes };
  },
);
const FIXED = "cbind(successes, failures) ~ t";

/** A row of Z Λ with `values` in the place of one of `count` levels. */
const place = (level, count, values) =>
  range(count).flatMap((k) => values.map((value) => (k === level ? value : 0)));

const halfLogDeterminant = (a) =>
  sum(cholesky(a).map((row, i) => Math.log(row[i])));

/**
 * From the definitions, with dense matrices and up to constants: Laplace's
 * likelihood, and the restricted one of the first and the second order.
 */
function likelihoods(beta, loadings) {
  const design = rows.map((row, i) => [...loadings[i], 1, row.t]);
  const size = loadings[0].length;
  const trials = rows.map(({ successes, failures }) => successes + failures);
  let u = zeros(size);
  let p, curvature;
  for (let step = 0; step < 12; step++) {
    p = design.map((x) => 1 / (1 + Math.exp(-dot(x, [...u, ...beta]))));
    curvature = tabulate(size + 2, size + 2, (a, b) =>
      Number(a === b && a < size),
    );
    let slope = u.map((value) => -value);
    design.forEach((x, i) => {
      slope = plus(slope, x, rows[i].successes - trials[i] * p[i]);
      x.forEach((value, a) => {
        if (value !== 0) {
          curvature[a] = plus(
            curvature[a],
            x,
            value * trials[i] * p[i] * (1 - p[i]),
          );
        }
      });
    });
    u = plus(
      u,
      solveCholesky(cholesky(submatrix(curvature, range(size))), slope),
    );
  }
  const h =
    sum(
      rows.map(
        ({ successes, failures }, i) =>
          successes * Math.log(p[i]) + failures * Math.log(1 - p[i]),
      ),
    ) -
    dot(u, u) / 2;
  const next = range(size).map((a) => {
    const total = (power, factor) =>
      sum(
        p.map(
          (q, i) => trials[i] * q * (1 - q) * factor(q) * design[i][a] ** power,
        ),
      );
    const d = curvature[a][a];
    return (
      (5 * total(3, (q) => 1 - 2 * q) ** 2) / (24 * d ** 3) -
      total(4, (q) => 1 - 6 * q * (1 - q)) / (8 * d ** 2)
    );
  });
  const hl1 = h - halfLogDeterminant(curvature);
  return {
    marginal: h - halfLogDeterminant(submatrix(curvature, range(size))),
    hl1,
    hl2: hl1 + sum(next),
  };
}

/** The random part, its methods, and a row of Z Λ given the reported variances. */
const STRUCTURES = [
  [
    "(1 | g)",
    ["hl1", "hl2"],
    ([v], { g }) => place(g, CLUSTERS, [Math.sqrt(v)]),
  ],
  [
    "(0 + x | g)",
    ["hl2"],
    ([v], { g, x }) => place(g, CLUSTERS, [x * Math.sqrt(v)]),
  ],
  [
    "(1 + x | g)",
    ["hl1"],
    ([a, b, c], { g, x }) => {
      const [first, second] = cholesky([
        [a, b],
        [b, c],
      ]);
      return place(g, CLUSTERS, plus(first, second, x));
    },
  ],
  [
    "(1 | g) + (1 | g:half)",
    ["hl1"],
    (variances, { g, half }, names) => {
      const sd = (group) =>
        Math.sqrt(variances[names.indexOf(`var((Intercept) | ${group})`)]);
      return [
        ...place(g, CLUSTERS, [sd("g")]),
        ...place(2 * g + half, 2 * CLUSTERS, [sd("g:half")]),
      ];
    },
  ],
  [
    "(1 | g)",
    ["hl1", "hl2"],
    ([v, delta], { g, w }) =>
      place(g, CLUSTERS, [Math.sqrt(v * Math.exp(delta * w))]),
    "~ w",
  ],
];

describe("the h-likelihood", () => {
  it.each(
    STRUCTURES.flatMap(([random, methods, loading, randomVariance]) =>
      methods.map((method) => [method, random, randomVariance, loading]),
    ),
  )(
    "solves its equations: %s, %s, variance %s",
    (method, random, randomVariance, loading) => {
      const formula = `${FIXED} + ${random}`;
      const model = fit(rows, {
        formula,
        family: "binomial",
        method,
        randomVariance,
      });
      expect(model).toMatchObject({ converged: true, singular: false });
      const beta = pluck(model.fixed, "estimate");
      const variances = pluck(model.dispersion, "estimate");
      const loadings = (at) =>
        rows.map((row) => loading(at, row, pluck(model.dispersion, "name")));
      const slopes = [
        ...differentiate(
          (at) => [likelihoods(at, loadings(variances)).marginal],
          beta,
          1e-5,
        ),
        ...differentiate(
          (at) => [likelihoods(beta, loadings(at))[method]],
          variances,
          1e-5,
        ),
      ];
      const ses = pluck([...model.fixed, ...model.dispersion], "se");
      expectClose(
        slopes.map(([slope], i) => slope * ses[i]),
        zeros(ses.length),
        1e-4,
      );
    },
  );

  it.each(["hl1", "hl2"])(
    "refits to what a fresh %s fit finds, 0 included",
    (method) => {
      const data = simulatedRows({ clusters: 40, size: 4 });
      const parent = estimateOf(
        fit(data, {
          formula: "binary ~ t + (1 | g)",
          family: "binomial",
          method,
        }),
      );
      const singular = range(40).filter((run) => {
        const response = simulateResponse(
          parent.model,
          parent.theta,
          new Random(1, run),
        );
        const [warm, fresh] = [
          refit(parent, response),
          estimate(parent.model, response),
        ];
        expect(warm.converged).toBe(true);
        expectClose(warm.theta.map(Math.abs), fresh.theta.map(Math.abs), 1e-3);
        return warm.singular;
      });
      expect(singular.length).toBeGreaterThan(0);
    },
  );

  it.each(["(1 + x | g)", "(1 | g/half)"])(
    "refuses the second order for %s",
    (random) => {
      const options = {
        formula: `${FIXED} + ${random}`,
        family: "binomial",
        method: "hl2",
      };
      expect(() => fit(rows, options)).toThrow(/Use --method hl1/);
    },
  );
});
