// Data sets for which the fitted model is true, drawn without the library's own simulator.
import type { FitOptions } from "../../src/index.js";
import type { Random } from "../../src/numeric/random.js";
import { range } from "../../src/numeric/vector.js";

type Row = Record<string, number>;

/** Each row has a cluster `g`, a visit `j` and its time `t`, a treatment `a` of clusters, and a covariate `x`. */
export interface TrueModel {
  readonly label: string;
  /** The row of the table in which it is counted. */
  readonly group: string;
  readonly options: FitOptions;
  readonly clusters: number;
  readonly size: number;
  /** Returns the function that draws a row's response. */
  responses(random: Random): (row: Row) => number;
}

type Ungrouped = Omit<TrueModel, "group">;

const logistic = (eta: number): number => 1 / (1 + Math.exp(-eta));
const fixedPart = ({ x, t, a }: Row): number => 0.4 * x + 0.3 * t + 0.3 * a;

function beta(random: Random, mean: number, precision: number): number {
  const first = random.gamma(precision * mean);
  return first / (first + random.gamma(precision * (1 - mean)));
}

/** A normal effect for each key, drawn on first use. */
function effects(random: Random, sd: number): (key: number) => number {
  const drawn: number[] = [];
  return (key) => (drawn[key] ??= sd * random.normal());
}

const TRIALS = 10;
const SUCCESSES = `cbind(y, ${TRIALS} - y)`;

interface Response {
  readonly options: Omit<FitOptions, "formula">;
  readonly left?: string;
  draw(random: Random, eta: number, row: Row): number;
}

const RESPONSES = {
  gaussian: { options: {}, draw: (r, eta) => eta + r.normal() },
  reml: { options: { method: "reml" }, draw: (r, eta) => eta + r.normal() },
  dispersion: {
    options: { dispersion: "~ a" },
    draw: (r, eta, { a }) => eta + (1 + a) * r.normal(),
  },
  student: {
    options: { family: "student" },
    draw: (r, eta) => eta + r.normal() / Math.sqrt(r.gamma(2) / 2),
  },
  binary: {
    options: { family: "binomial" },
    draw: (r, eta) => r.binomial(1, logistic(1.5 * eta)),
  },
  binomial: {
    options: { family: "binomial" },
    left: SUCCESSES,
    draw: (r, eta) => r.binomial(TRIALS, logistic(eta - 0.5)),
  },
  "beta-binomial": {
    options: { family: "beta-binomial" },
    left: SUCCESSES,
    draw: (r, eta) => r.binomial(TRIALS, beta(r, logistic(eta - 0.5), 6)),
  },
  poisson: {
    options: { family: "poisson" },
    draw: (r, eta) => r.poisson(Math.exp(1 + eta)),
  },
  "zero-inflated": {
    options: { family: "poisson", zeroInflation: "~ 1" },
    draw: (r, eta) => (r.uniform() < 0.2 ? 0 : r.poisson(Math.exp(1.5 + eta))),
  },
  "negative-binomial": {
    options: { family: "negative-binomial" },
    draw: (r, eta) => r.poisson((Math.exp(1.5 + eta) * r.gamma(3)) / 3),
  },
  nbinom1: {
    options: { family: "nbinom1" },
    draw: (r, eta) => r.poisson(2 * r.gamma(Math.exp(1.5 + eta) / 2)),
  },
  gamma: {
    options: { family: "gamma" },
    draw: (r, eta) => (Math.exp(eta) * r.gamma(3)) / 3,
  },
  beta: {
    options: { family: "beta" },
    draw: (r, eta) => beta(r, logistic(eta), 12),
  },
  ordinal: {
    options: { family: "ordinal" },
    draw(r, eta) {
      const u = r.uniform();
      return [-1, 0.2, 1.4].filter((cut) => logistic(cut - 1.5 * eta) < u)
        .length;
    },
  },
} satisfies Record<string, Response>;

interface Structure {
  readonly terms: string;
  effects(random: Random): (row: Row) => number;
}

const STRUCTURES = {
  intercept: {
    terms: "(1 | g)",
    effects(random) {
      const b = effects(random, 0.7);
      return ({ g }) => b(g);
    },
  },
  singular: { terms: "(1 | g)", effects: () => () => 0 },
  slope: {
    terms: "(t | g)",
    effects(random) {
      const [b, slope] = [effects(random, 0.7), effects(random, 0.5)];
      return ({ g, t }) => b(g) + (0.2 * b(g) + slope(g)) * t;
    },
  },
  nested: {
    terms: "(1 | g/half)",
    effects(random) {
      const [outer, inner] = [effects(random, 0.7), effects(random, 0.5)];
      return ({ g, half }) => outer(g) + inner(2 * g + half);
    },
  },
  crossed: {
    terms: "(1 | g) + (1 | j)",
    effects(random) {
      const [b, item] = [effects(random, 0.7), effects(random, 0.5)];
      return ({ g, j }) => b(g) + item(j);
    },
  },
} satisfies Record<string, Structure>;

function glmm(
  kind: keyof typeof RESPONSES,
  structure: keyof typeof STRUCTURES = "intercept",
  clusters = 12,
): Ungrouped {
  const { options, left = "y", draw }: Response = RESPONSES[kind];
  const { terms, effects: effectsFrom } = STRUCTURES[structure];
  return {
    label: `${kind}, ${structure}, ${clusters} clusters`,
    options: { ...options, formula: `${left} ~ x + t + a + ${terms}` },
    clusters,
    size: 8,
    responses(random) {
      const effectOf = effectsFrom(random);
      return (row) => draw(random, fixedPart(row) + effectOf(row), row);
    },
  };
}

const AUTOREGRESSIVE: Ungrouped = {
  label: "AR(1), 12 clusters",
  options: { formula: "y ~ x + t + a + (1 | g)", correlation: "ar1" },
  clusters: 12,
  size: 8,
  responses(random) {
    const b = effects(random, 1);
    let error = 0;
    return (row) => {
      error =
        row.j === 0 ? random.normal() : 0.6 * error + 0.8 * random.normal();
      return fixedPart(row) + b(row.g) + error;
    };
  },
};

const NONLINEAR: Ungrouped = {
  label: "nonlinear, 12 clusters",
  options: {
    formula: "y ~ top / (1 + exp(-rate * (t - middle)))",
    start: "top=10,rate=3,middle=0",
    param: "top ~ 1 + (1 | g)",
  },
  clusters: 12,
  size: 8,
  responses(random) {
    const b = effects(random, 1.5);
    return ({ g, t }) => (10 + b(g)) * logistic(3 * t) + 0.5 * random.normal();
  },
};

const withIntercept = (...kinds: (keyof typeof RESPONSES)[]): Ungrouped[] =>
  kinds.map((kind) => glmm(kind));
const bothWith = (structure: keyof typeof STRUCTURES): Ungrouped[] => [
  glmm("reml", structure),
  glmm("poisson", structure),
];

export const TRUE_MODELS: TrueModel[] = Object.entries({
  Gaussian: [
    ...withIntercept("gaussian", "reml", "dispersion"),
    glmm("gaussian", "singular"),
    glmm("gaussian", "intercept", 40),
  ],
  "t, gamma, beta": withIntercept("student", "gamma", "beta"),
  Counts: withIntercept(
    "poisson",
    "zero-inflated",
    "negative-binomial",
    "nbinom1",
  ),
  "Binomial, ordinal": [
    ...withIntercept("binary", "binomial", "beta-binomial", "ordinal"),
    glmm("binary", "intercept", 40),
  ],
  "Random slope": bothWith("slope"),
  "Nested, crossed": [...bothWith("nested"), ...bothWith("crossed")],
  "AR(1), nonlinear": [AUTOREGRESSIVE, NONLINEAR],
}).flatMap(([group, models]) => models.map((model) => ({ ...model, group })));

export function drawRows(model: TrueModel, random: Random): Row[] {
  const { clusters, size } = model;
  const responseOf = model.responses(random);
  return range(clusters).flatMap((g) => {
    const centre = 0.6 * random.normal();
    return range(size).map((j) => {
      const t = (2 * j) / (size - 1) - 1;
      const x = centre + 0.8 * random.normal();
      const row = { g, j, half: j % 2, t, a: g % 2, x };
      return { ...row, y: responseOf(row) };
    });
  });
}
