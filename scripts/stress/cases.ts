import type { FitOptions } from "../../src/index.js";
import { Random } from "../../src/numeric/random.js";
import { range } from "../../src/numeric/vector.js";
import { EXTENDED_KINDS, type Options, PLAIN_KINDS } from "./kinds.js";

const ONE_FACTOR = [
  ...range(6).map(() => "(1 | g)"),
  ...["(0 + t | g)", "(t | g)", "(t | g)", "(t || g)", "(t + x | g)"],
];
const SEVERAL = ["(1 | g) + (1 | h)", "(1 | g/h)", "(t | g) + (1 | h)"];
const NESTED = ["(1 | g/h)", "(t | g) + (1 | g:h)"];
const DISTRIBUTIONS = ["mixture:2", "snp:1", "t:4"] as const;

/**
 * Few clusters of uneven sizes, rare outcomes, variances from 0 to 25, outliers
 * and badly scaled covariates, with a model of any family and structure.
 * Odd seeds try the plain kinds of response, and even ones the extended kinds.
 */
export function awkwardCase(
  seed: number,
  kinds = seed % 2 ? PLAIN_KINDS : EXTENDED_KINDS,
): {
  rows: object[];
  options: FitOptions;
} {
  const random = new Random(seed);
  const choose = <Item>(items: readonly Item[]): Item =>
    items[Math.floor(random.uniform() * items.length)];
  const sometimes = (chance: number): boolean => random.uniform() < chance;

  const kind = choose(kinds);
  const level = choose([-3, -1, 0, 0, 2]);
  const sd = choose([0, 0.3, 1, 1, 2, 5]);
  const slopeSd = choose([0, 0.5, 1.5]);
  const [unit, origin] = choose([
    [1, 0],
    [1, 0],
    [1e5, 0],
    [1e-4, 0],
    [3, 2000],
  ]);
  const sizes = choose([[2], [1, 2, 3], [4], [6], [1, 3, 12], [2, 2, 2, 40]]);
  const rows = range(choose([2, 3, 5, 8, 12, 20, 30])).flatMap((g) => {
    const intercept = level + sd * random.normal() * (sometimes(0.03) ? 4 : 1);
    const slope = 0.5 + slopeSd * random.normal();
    return range(choose(sizes)).map((visit) => {
      const [t, x] = [2 * random.uniform() - 1, random.normal()];
      const [h, n] = [(g + visit) % 3, choose([1, 2, 5, 30])];
      const eta = intercept + slope * t + 0.5 * x + 0.3 * h;
      const y = kind.draw(random, eta, n, t);
      return { g, h, t, x: origin + unit * x, w: g % 2, n, y };
    });
  });

  const options: Options = { ...kind.options };
  const several = kind.factors !== "one" && sometimes(0.2);
  const terms = choose(!several ? ONE_FACTOR : kind.factors ? NESTED : SEVERAL);
  if (!several && !options.method) {
    options.points = choose(["auto", "auto", "auto", 1, 5] as const);
    if (terms === "(1 | g)" && options.points !== 1 && sometimes(0.25)) {
      options.random = choose(DISTRIBUTIONS);
    } else if (sometimes(0.05)) options.randomVariance = "~ w";
  }
  const fixed = choose(["1", "t", "t + x", "t * w + x"]);
  const model = kind.curve
    ? {
        formula: "y ~ SSlogis(t, top, middle, width)",
        param: `${terms === "(1 | g)" ? "top" : "top + middle"} ~ 1 + (1 | g)`,
      }
    : { formula: `${kind.response ?? "y"} ~ ${fixed} + ${terms}` };
  return { rows, options: { ...model, ...options } };
}
