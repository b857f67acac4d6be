// The size of the papers' tests where the bootstrap uses a coarser rule, and of the
// gradient test on nested and crossed factors. Each data set gives one replicate,
// and all are ranked among those (Giacomini, Politis and White 2013).
//
//   npx tsx scripts/calibration/shortcuts.ts RUNS [DESIGN...]
import { readFileSync } from "node:fs";
import { readDelimited } from "../../src/data/delimited.js";
import type { TestId } from "../../src/diagnostics/engine/catalog.js";
import { isSkip } from "../../src/diagnostics/engine/diagnostic.js";
import { NullDistribution } from "../../src/diagnostics/engine/null-distribution.js";
import { rankingFits } from "../../src/diagnostics/engine/ranking-fits.js";
import {
  drawFits,
  fitsOf,
  measureAll,
  type Measures,
  parentFitsOf,
  selectTests,
} from "../../src/diagnostics/engine/selected-tests.js";
import { refit } from "../../src/fit/estimate.js";
import {
  estimateOf,
  fit,
  type FittedModel,
} from "../../src/fit/fitted-model.js";
import { simulateResponse } from "../../src/model/simulate.js";
import { Random } from "../../src/numeric/random.js";
import { mean, range } from "../../src/numeric/vector.js";

const example = (name: string): ReturnType<typeof readDelimited> =>
  readDelimited(readFileSync(`examples/data/${name}.csv`), {});

/** 120 levels of `a` with 4 rows each, and 40 of `b`. Every SD is 1. */
function twoFactors(
  nested: boolean,
  family: "gaussian" | "binomial",
): FittedModel {
  const random = new Random(1);
  const ofB = random.normals(40);
  const rows = range(120).flatMap((a) => {
    const own = random.normal();
    return range(4).map((j) => {
      const b = (nested ? a : a + j * j * (1 + (a % 7))) % 40;
      const eta = own + ofB[b];
      const chance = 1 / (1 + Math.exp(-eta));
      return {
        a,
        b,
        y:
          family === "gaussian"
            ? eta + random.normal()
            : random.binomial(1, chance),
      };
    });
  });
  return fit(rows, { formula: "y ~ (1 | a) + (1 | b)", family });
}

const DESIGNS: Record<string, () => FittedModel> = {
  toenail: () =>
    fit(example("toenail"), {
      formula: "outcome ~ treatment * time + (time | id)",
      family: "binomial",
    }),
  soybean: () =>
    fit(example("soybean"), {
      formula: "weight ~ Asym / (1 + exp(rate * (Time/10 - xmid)))",
      start: { Asym: 18, xmid: 5, rate: -1 },
      param: "Asym ~ 1 + (1 | Plot)",
      variance: "power",
      correlation: "ar1",
    }),
  nested: () => twoFactors(true, "gaussian"),
  crossed: () => twoFactors(false, "gaussian"),
  "crossed-binary": () => twoFactors(false, "binomial"),
};

function describe(label: string, pValues: readonly number[]): string {
  const defined = pValues.filter(Number.isFinite);
  const share = (level: number): string =>
    mean(defined.map((p) => Number(p <= level))).toFixed(3);
  return `  ${label.padEnd(32)} runs ${defined.length}  at 5% ${share(0.05)}  at 20% ${share(0.2)}  mean p ${mean(defined).toFixed(3)}`;
}

function measureSize(truth: FittedModel, runs: number): void {
  const parent = estimateOf(truth);
  const { model } = parent;
  const ids: TestId[] | undefined = model.random.oneFactor
    ? undefined
    : ["gradient"];
  const selection = selectTests(model, {}, ids);
  const observed: Measures[] = [];
  const replicates: Measures[] = [];
  const corrected: number[] = [];
  for (const run of range(runs)) {
    const random = new Random(2, run);
    const fits = fitsOf(
      refit(parent, simulateResponse(model, parent.theta, random)),
    );
    if (!fits.ml.converged) continue;
    const ranked = rankingFits(fits);
    observed.push(measureAll(selection, ranked));
    const replicate = drawFits(model, parentFitsOf(fits, ranked), random);
    if (replicate) replicates.push(measureAll(selection, replicate));
    // The corrected distribution is costly, so it is tried on fewer runs.
    const found =
      ids && run % 4 === 0 && selection.tests[0].test.examine(fits, random);
    if (found && !isSkip(found)) corrected.push(found.references[0].p);
  }
  const distribution = new NullDistribution(replicates);
  selection.tests.forEach(({ id }, test) => {
    console.log(
      describe(
        id,
        observed.map((measures) => distribution.pValue(measures, test)),
      ),
    );
  });
  if (ids) console.log(describe("gradient, corrected", corrected));
}

const [runs, ...names] = process.argv.slice(2);
for (const name of names.length > 0 ? names : Object.keys(DESIGNS)) {
  console.log(name);
  measureSize(DESIGNS[name](), Number(runs));
}
