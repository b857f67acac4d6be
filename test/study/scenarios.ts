import { readdirSync, readFileSync } from "node:fs";

const FOLDER = new URL("../../examples/scenarios/", import.meta.url);

export const EXAMPLES = readdirSync(FOLDER).map((file) =>
  file.replace(".json", ""),
);

export function example(name) {
  return JSON.parse(readFileSync(new URL(`${name}.json`, FOLDER), "utf8"));
}

/** A scenario whose runs take a few milliseconds, after `change` has edited it. */
export function small(change = () => {}) {
  const scenario = {
    schema: 1,
    design: {
      clusters: 60,
      size: 6,
      between: { x: [0, 1] },
      within: { t: "(j - 1) / (n - 1)" },
    },
    truth: {
      predictor: "-1 + x + 0.5 * t + b",
      effects: { b: { law: "normal", sd: 1.5 } },
    },
    fit: { formula: "y ~ x + t + (1 | id)", family: "binomial" },
    diagnose: { tests: ["coarsened-score", "partition-probability"] },
    runs: 20,
  };
  change(scenario);
  return scenario;
}

/** One of each law, with its skewness in closed form. */
export const LAWS = [
  [{ law: "normal" }, 0],
  [{ law: "gamma", shape: 0.5 }, 2 / Math.sqrt(0.5)],
  [{ law: "chi-squared", df: 2 }, 2],
  [
    { law: "lognormal", sdlog: 0.5 },
    (Math.exp(0.25) + 2) * Math.sqrt(Math.expm1(0.25)),
  ],
  [
    { law: "f", df1: 1, df2: 30 },
    (30 * Math.sqrt(8 * 26)) / (24 * Math.sqrt(29)),
  ],
  [{ law: "t", df: 12 }, 0],
  [
    { law: "power-function", shape: 3 },
    (-4 * Math.sqrt(5)) / (6 * Math.sqrt(3)),
  ],
  [{ law: "two-point", p: 0.2 }, 0.6 / 0.4],
  [
    {
      law: "mixture",
      components: [
        { weight: 3, mean: 0, sd: 1 },
        { weight: 1, mean: 4, sd: 1 },
      ],
    },
    6 / 8,
  ],
];
