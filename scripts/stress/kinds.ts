// The kinds of response in the stress run.
import type { FitOptions } from "../../src/index.js";
import { normalCdf } from "../../src/numeric/normal.js";
import type { Random } from "../../src/numeric/random.js";

export type Options = Omit<FitOptions, "formula">;

/** A kind of response: how to draw it, and how to fit it. */
export interface Kind {
  draw(random: Random, eta: number, trials: number, time: number): number;
  options?: Options;
  /** The left side of the formula, if it is not `y`. */
  response?: string;
  /** The grouping factors that the model allows, if not all. */
  factors?: "one" | "nested";
  /** Whether the mean is a nonlinear curve. */
  curve?: boolean;
}

const bounded = (eta: number): number => Math.exp(Math.min(eta, 12));
const INVERSE_LINKS = {
  logit: (eta: number): number => 1 / (1 + Math.exp(-eta)),
  probit: normalCdf,
  cloglog: (eta: number): number => -Math.expm1(-Math.exp(eta)),
};

const binomial = (link: keyof typeof INVERSE_LINKS, trials: number): Kind => ({
  options: { family: "binomial", link },
  response: trials > 1 ? "cbind(y, n - y)" : "y",
  draw: (random, eta, n) =>
    random.binomial(trials > 1 ? n : 1, INVERSE_LINKS[link](eta)),
});

const GAUSSIAN: Kind = { draw: (random, eta) => 10 + eta + random.normal() };

const POISSON: Kind = {
  options: { family: "poisson" },
  draw: (random, eta) => random.poisson(bounded(eta)),
};
const NEGATIVE_BINOMIAL: Kind = {
  options: { family: "negative-binomial" },
  draw: (random, eta) => random.poisson(bounded(eta + 1) * random.gamma(1)),
};
const GAMMA: Kind = {
  options: { family: "gamma" },
  draw: (random, eta) => bounded(eta) * random.gamma(2),
};

/** Kinds of response in which only the mean differs between rows. */
export const PLAIN_KINDS: Kind[] = [
  ...(["logit", "logit", "probit", "cloglog"] as const).map((link) =>
    binomial(link, 1),
  ),
  ...(["logit", "probit", "cloglog"] as const).map((link) => binomial(link, 2)),
  POISSON,
  NEGATIVE_BINOMIAL,
  GAMMA,
  {
    options: { family: "gamma", link: "inverse" },
    draw: (random, eta) => random.gamma(5) / Math.max(8 + eta, 1),
  },
  GAUSSIAN,
  { ...GAUSSIAN, options: { method: "reml" } },
  { ...GAUSSIAN, options: { correlation: "ar1" }, factors: "one" },
  { ...GAUSSIAN, options: { variance: "power" }, factors: "one" },
  {
    curve: true,
    factors: "one",
    draw: (random, eta, _, t) =>
      (10 + eta / 3) / (1 + Math.exp(-4 * t)) + 0.3 * random.normal(),
  },
];

const LINKS = ["logit", "probit", "cloglog"] as const;

function proportion(random: Random, mean: number, precision: number): number {
  const part = (share: number): number =>
    random.gamma(precision * Math.max(share, 0.02));
  const success = part(mean);
  return Math.min(
    Math.max(success / (success + part(1 - mean)), 1e-9),
    1 - 1e-9,
  );
}

/** The same kind with a quarter of its responses set to 0. */
const withZeros = (kind: Kind, options: Options): Kind => ({
  ...kind,
  options: { ...kind.options, ...options },
  draw: (random, ...rest) =>
    random.uniform() < 0.25 ? 0 : kind.draw(random, ...rest),
});

const withOptions = (kind: Kind, options: Options): Kind => ({
  ...kind,
  options: { ...kind.options, ...options },
});

const NBINOM1: Kind = {
  options: { family: "nbinom1" },
  draw: (random, eta) => random.poisson(2 * random.gamma(bounded(eta + 1) / 2)),
};
const STUDENT: Kind = {
  options: { family: "student" },
  draw: (random, eta) =>
    10 + eta + random.normal() / Math.sqrt(random.gamma(1.5) / 1.5),
};
const beta = (link: (typeof LINKS)[number]): Kind => ({
  options: { family: "beta", link },
  draw: (random, eta) => proportion(random, INVERSE_LINKS[link](eta / 2), 10),
});
const betaBinomial = (link: (typeof LINKS)[number]): Kind => ({
  options: { family: "beta-binomial", link },
  response: "cbind(y, n - y)",
  draw: (random, eta, n) =>
    random.binomial(n, proportion(random, INVERSE_LINKS[link](eta), 4)),
});
const ordinal = (link: (typeof LINKS)[number]): Kind => ({
  options: { family: "ordinal", link },
  draw(random, eta) {
    const latent = eta + 1.5 * random.normal();
    return [-2, -0.5, 0, 1.5].filter((threshold) => latent > threshold).length;
  },
});

/** Kinds with further parameters, a model for zeros, weights or a dispersion formula. */
export const EXTENDED_KINDS: Kind[] = [
  ...LINKS.flatMap((link) => [beta(link), betaBinomial(link), ordinal(link)]),
  NBINOM1,
  STUDENT,
  {
    options: { link: "log" },
    draw: (random, eta) => 5 * bounded(eta / 3) + random.normal(),
  },
  ...[POISSON, NEGATIVE_BINOMIAL, NBINOM1].flatMap((kind) => [
    withZeros(kind, { zeroInflation: "~ 1" }),
    withZeros(kind, { hurdle: "~ t" }),
  ]),
  withOptions(POISSON, { zeroInflation: "~ t" }),
  withZeros(binomial("logit", 2), { zeroInflation: "~ 1" }),
  withZeros(GAMMA, { hurdle: "~ 1" }),
  withZeros(beta("logit"), { hurdle: "~ 1" }),
  ...[NEGATIVE_BINOMIAL, NBINOM1, betaBinomial("logit")].map((kind) =>
    withOptions(kind, { dispersion: "~ t" }),
  ),
  ...[GAUSSIAN, GAMMA, STUDENT, beta("logit")].map((kind) =>
    withOptions(kind, { dispersion: "~ w", weights: "n" }),
  ),
  withOptions(GAUSSIAN, { method: "reml", dispersion: "~ t" }),
  ...(["ml", "reml"] as const).map((method): Kind => ({
    ...withOptions(GAUSSIAN, { method, correlation: "ar1(t)" }),
    factors: "nested",
  })),
  withZeros(betaBinomial("logit"), { zeroInflation: "~ 1" }),
  {
    options: { family: "binomial", weights: "n" },
    draw: (random, eta, n) => random.binomial(n, INVERSE_LINKS.logit(eta)) / n,
  },
];
