// How often the verdicts reject true models.
import { toTable } from "../../src/data/table.js";
import { selectChecks } from "../../src/diagnostics/checks/selection.js";
import {
  bootstrapWithoutRefits,
  bootstrapWithRefits,
} from "../../src/diagnostics/engine/bootstrap.js";
import { concludeChecks } from "../../src/diagnostics/engine/run-checks.js";
import {
  definedTests,
  fitsOf,
  selectTests,
  skipUnlessNamed,
} from "../../src/diagnostics/engine/selected-tests.js";
import { canJoinVerdict } from "../../src/diagnostics/engine/shares.js";
import { judge, LEVEL } from "../../src/diagnostics/engine/verdict.js";
import type { Diagnosis } from "../../src/diagnostics/result.js";
import { type Estimate, estimate } from "../../src/fit/estimate.js";
import { buildModel } from "../../src/model/build.js";
import { Random } from "../../src/numeric/random.js";
import { maximum, minimum, sum } from "../../src/numeric/vector.js";
import { table } from "./markdown.js";
import { BAND, isOutside } from "./sizes.js";
import { stored } from "./store.js";
import { drawRows, TRUE_MODELS, type TrueModel } from "./true-models.js";
import { byBootstrap } from "./verdict-power.js";

const RUNS = { "with refits": 400, "without refits": 1000 };
/** With these numbers of replicates, an exact test has a level of just 5%. */
const REPLICATES = { "with refits": 19, "without refits": 39 };
type Method = keyof typeof REPLICATES;
const METHODS = Object.keys(REPLICATES) as Method[];
const PARTS = ["overall", "response", "random", "fixed"] as const;

/** The rejections of a verdict, among the runs in which it had a p-value. */
interface Count {
  rejected: number;
  runs: number;
}

/**
 * The verdicts of a default diagnosis. It leaves out the tests' reference
 * distributions, which would take most of the time and do not enter a verdict here.
 */
async function verdictsOf(
  fit: Estimate,
  method: Method,
  seed: number,
): Promise<Diagnosis["verdict"]> {
  const { model, theta } = fit;
  const selection = selectChecks(model, theta);
  const replicates = REPLICATES[method];
  const options = { seed, workers: 1, replicates, settings: {} };
  if (method === "without refits" || !fit.converged) {
    const bootstrap = await bootstrapWithoutRefits(fit, selection, options);
    const { checks, ranking } = concludeChecks(selection, bootstrap);
    return judge({ tests: [], checks, named: false, ranking });
  }
  const fits = fitsOf(fit);
  const all = selectTests(model, {});
  const wanted = all.tests.filter(
    (test) => canJoinVerdict(test) && !skipUnlessNamed(test, fits),
  );
  const tests = definedTests(wanted, fits);
  // A failed refit would leave too few to reject, so further ones take its place.
  const drawn = (count: number): ReturnType<typeof bootstrapWithRefits> =>
    bootstrapWithRefits(fits, { ...all, tests }, selection, {
      ...options,
      replicates: count,
    });
  let bootstrap = await drawn(replicates);
  if (bootstrap.replicates.length < replicates) {
    const more = await drawn(
      Math.ceil(replicates ** 2 / bootstrap.replicates.length) + 4,
    );
    bootstrap = { ...more, replicates: more.replicates.slice(0, replicates) };
  }
  const order = tests.map(({ id }) => id);
  const { checks, ranking } = concludeChecks(selection, bootstrap, order);
  return judge({
    tests: tests.map(byBootstrap),
    checks,
    named: false,
    ranking,
  });
}

/** A count for each of `PARTS`. */
export function falseAlarms(
  truth: TrueModel,
  method: Method,
): Promise<Count[]> {
  const stream = TRUE_MODELS.indexOf(truth);
  return stored(`false alarms ${method}: ${truth.label}`, async () => {
    const counts = PARTS.map(() => ({ rejected: 0, runs: 0 }));
    for (let run = 0; run < RUNS[method]; run++) {
      const rows = drawRows(truth, new Random(run, stream, 3));
      const fit = estimate(buildModel(toTable(rows), truth.options));
      const verdicts = await verdictsOf(fit, method, 100 * run + stream);
      PARTS.forEach((part, i) => {
        counts[i].runs += Number(verdicts[part].p !== null);
        counts[i].rejected += Number(verdicts[part].rejected);
      });
    }
    return counts;
  });
}

interface Measured extends Count {
  readonly truth: TrueModel;
  readonly method: Method;
  readonly part: (typeof PARTS)[number];
}

const rateOf = (counts: readonly Count[]): number =>
  sum(counts.map(({ rejected }) => rejected)) /
  sum(counts.map(({ runs }) => runs));

function row(label: string, measured: readonly Measured[]): string[] {
  const rates = METHODS.flatMap((method) =>
    PARTS.map((part) =>
      rateOf(
        measured.filter((each) => each.method === method && each.part === part),
      ),
    ),
  );
  const models = new Set(measured.map(({ truth }) => truth)).size;
  return [`${label} (${models})`, ...rates.map((rate) => rate.toFixed(3))];
}

/** The chance that the rate of an exact test lies outside the band. */
function chanceOutside({ runs }: Count): number {
  let chance = (1 - LEVEL) ** runs;
  let total = 0;
  for (let rejected = 0; rejected <= runs; rejected++) {
    if (isOutside({ rate: rejected / runs })) total += chance;
    chance *= ((runs - rejected) / (rejected + 1)) * (LEVEL / (1 - LEVEL));
  }
  return total;
}

/** The section of docs/calibration.md on true models. */
export async function falseAlarmSection(): Promise<string> {
  const measured: Measured[] = [];
  for (const truth of TRUE_MODELS) {
    for (const method of METHODS) {
      const counts = await falseAlarms(truth, method);
      PARTS.forEach((part, i) =>
        measured.push({ truth, method, part, ...counts[i] }),
      );
    }
  }
  const groups = [...new Set(TRUE_MODELS.map(({ group }) => group))];
  const rows = groups.map((group) =>
    row(
      group,
      measured.filter(({ truth }) => truth.group === group),
    ),
  );
  const single = measured
    .filter(({ runs }) => runs > 0)
    .map((each) => ({ ...each, rate: rateOf([each]) }))
    .sort((a, b) => a.rate - b.rate);
  const [lowest, highest] = [single[0], single[single.length - 1]].map(
    ({ rate, truth, method, part }) =>
      `${rate.toFixed(3)} (${truth.label}; ${part}, ${method})`,
  );
  // Stored runs may have been made with another count.
  const counts = single.filter(({ part }) => part === "overall");
  const ends = [minimum, maximum].map((end) =>
    end(counts.map(({ runs }) => runs)),
  );
  const runs = [...new Set(ends)];
  const errors = runs.map((n) =>
    Math.sqrt((LEVEL * (1 - LEVEL)) / n).toFixed(3),
  );
  return `## False alarms

How often a verdict rejects a true model at the 5% level. The ${TRUE_MODELS.length} models of \`scripts/calibration/true-models.ts\` cover every family, most with only 12 clusters of 8 rows. Each has ${runs.join(" to ")} data sets, with ${REPLICATES["with refits"]} refitted replicates for the checks and the papers' tests, and then ${REPLICATES["without refits"]} without refits for the checks alone.

${table(
  [
    "Models",
    "Overall",
    "response",
    "random",
    "fixed",
    "Without refits",
    "response",
    "random",
    "fixed",
  ],
  [...rows, row("All", measured)],
)}

One model's rate has a Monte Carlo error of ${errors.join(" to ")}. Of those ${single.length} rates, ${single.filter(isOutside).length} lie outside ${BAND.join(" to ")}, where chance gives about ${Math.round(sum(single.map(chanceOutside)))}. They run from ${lowest} to ${highest}.`;
}
