/**
 * Measures how often the 95% interval of a cluster-level effect covers it, with
 * 8 clusters, for docs/inference.md. Arguments: the share of the runs to make,
 * and then rows by number.
 */
import {
  fit,
  type FitOptions,
  type InferenceOptions,
} from "../../src/index.js";
import { Random } from "../../src/numeric/random.js";
import { range } from "../../src/numeric/vector.js";

interface Design {
  label: string;
  /** The number of rows in each cluster. Odd clusters are treated. */
  sizes: number[];
  /** The SD of the random intercept, and the correlation of consecutive errors. */
  sd: number;
  rho?: number;
  options?: Partial<FitOptions>;
  inference?: InferenceOptions;
  runs?: number;
}

const EFFECT = 0.5;
const EQUAL = Array(8).fill(10);
const UNEQUAL = [3, 5, 8, 12, 30, 20, 4, 9];
const POISSON = { family: "poisson", method: "ml" } as const;

const DESIGNS: Design[] = [
  { label: "equal clusters, SD 1", sizes: EQUAL, sd: 1 },
  { label: "equal clusters, SD 0.3", sizes: EQUAL, sd: 0.3 },
  { label: "3 to 30 rows, SD 1", sizes: UNEQUAL, sd: 1 },
  { label: "3 to 30 rows, SD 0.3", sizes: UNEQUAL, sd: 0.3 },
  {
    label: "AR(1) errors",
    sizes: EQUAL,
    sd: 1,
    rho: 0.5,
    options: { correlation: "ar1" },
  },
  { label: "by ML", sizes: EQUAL, sd: 1, options: { method: "ml" } },
  { label: "Poisson", sizes: EQUAL, sd: 0.7, options: POISSON },
  {
    label: "Poisson, bootstrap",
    sizes: EQUAL,
    sd: 0.7,
    options: POISSON,
    inference: { intervals: "bootstrap", bootstrap: 79 },
    runs: 2000,
  },
];

function drawRows(
  { sizes, sd, rho = 0, options }: Design,
  random: Random,
): object[] {
  return sizes.flatMap((size, g) => {
    const treated = g % 2;
    const eta = 1 + EFFECT * treated + sd * random.normal();
    let error = random.normal();
    return range(size).map(() => {
      error = rho * error + Math.sqrt(1 - rho * rho) * random.normal();
      const y =
        options === POISSON ? random.poisson(Math.exp(eta)) : eta + error;
      return { g, treated, y };
    });
  });
}

const [share = 1, ...chosen] = process.argv.slice(2).map(Number);
console.log("| Design | Runs | Coverage | With z |\n| --- | --- | --- | --- |");
DESIGNS.forEach((design, row) => {
  if (chosen.length > 0 && !chosen.includes(row + 1)) return;
  const runs = Math.round(share * (design.runs ?? 10_000));
  const covered = [0, 0];
  for (const run of range(runs)) {
    const model = fit(drawRows(design, new Random(1, row, run)), {
      formula: "y ~ treated + (1 | g)",
      method: "reml",
      ...design.options,
    });
    const { coefficients } = model.inference({
      ...design.inference,
      seed: run,
    });
    [coefficients[1], model.intervals()[1]].forEach(({ lower, upper }, i) => {
      if ((lower ?? NaN) <= EFFECT && EFFECT <= (upper ?? NaN)) covered[i]++;
    });
  }
  const rates = covered.map((count) => (count / runs).toFixed(3));
  console.log(`| ${[design.label, runs, ...rates].join(" | ")} |`);
});
