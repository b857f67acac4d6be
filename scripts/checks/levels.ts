// How often the verdicts reject true models, as a Markdown table.
// Usage: tsx scripts/checks/levels.ts METHOD [RUNS [PATTERN [REPLICATES]]]
// METHOD is `refits` or `no-refits` for the checks alone, or `all` for a whole diagnosis.
import { toTable } from "../../src/data/table.js";
import { CHECK_CODES } from "../../src/diagnostics/checks/catalog.js";
import { selectChecks } from "../../src/diagnostics/checks/selection.js";
import {
  bootstrapWithoutRefits,
  bootstrapWithRefits,
} from "../../src/diagnostics/engine/bootstrap.js";
import { readDiagnoseOptions } from "../../src/diagnostics/engine/read-options.js";
import { concludeChecks } from "../../src/diagnostics/engine/run-checks.js";
import { runTests } from "../../src/diagnostics/engine/run-tests.js";
import {
  fitsOf,
  selectTests,
} from "../../src/diagnostics/engine/selected-tests.js";
import { judge, LEVEL } from "../../src/diagnostics/engine/verdict.js";
import type { Diagnosis } from "../../src/diagnostics/result.js";
import { type Estimate, estimate } from "../../src/fit/estimate.js";
import { buildModel } from "../../src/model/build.js";
import { Random } from "../../src/numeric/random.js";
import { drawRows, TRUE_MODELS } from "./true-models.js";

const [method, runs = "1000", pattern = "", count = "39"] =
  process.argv.slice(2);
const replicates = Number(count);
const PARTS = ["overall", "response", "random", "fixed"] as const;

async function examine(
  fit: Estimate,
  seed: number,
): Promise<Pick<Diagnosis, "verdict" | "checks">> {
  const { model, theta } = fit;
  const options = { seed, workers: 1 };
  if (method === "all") {
    const checked = readDiagnoseOptions({ ...options, bootstrap: replicates });
    return runTests(selectTests(model, {}), fitsOf(fit), checked);
  }
  const selection = selectChecks(model, theta);
  const replication = { ...options, replicates, settings: {} };
  const fits = { userFit: fit, ml: fit };
  const { checks, ranking } = concludeChecks(
    selection,
    method === "refits"
      ? await bootstrapWithRefits(
          fits,
          selectTests(model, {}, []),
          selection,
          replication,
        )
      : await bootstrapWithoutRefits(fit, selection, replication),
  );
  return {
    checks,
    verdict: judge({ tests: [], checks, named: false, ranking }),
  };
}

/** The rejections of each verdict and check, among the runs in which it had a p-value. */
class Tally {
  private readonly counts = new Map<
    string,
    { rejected: number; runs: number }
  >();

  add(name: string, p: number | null): void {
    if (p === null) return;
    const { rejected, runs } = this.counts.get(name) ?? {
      rejected: 0,
      runs: 0,
    };
    this.counts.set(name, {
      rejected: rejected + Number(p <= LEVEL),
      runs: runs + 1,
    });
  }

  rate(name: string): string {
    const found = this.counts.get(name);
    return found ? (found.rejected / found.runs).toFixed(3) : "–";
  }

  print(label: string): void {
    const runs = this.counts.get("overall")?.runs ?? 0;
    const error = Math.sqrt((LEVEL * (1 - LEVEL)) / runs).toFixed(3);
    const rates = PARTS.map((part) => this.rate(part));
    console.log(`| ${[label, runs, ...rates, error].join(" | ")} |`);
  }
}

const pooled = new Tally();
console.log(`| Model | Runs | ${PARTS.join(" | ")} | Monte Carlo error |`);
for (const [index, [label, truth]] of [...TRUE_MODELS].entries()) {
  if (!new RegExp(pattern).test(label)) continue;
  const own = new Tally();
  for (let run = 0; run < Number(runs); run++) {
    const rows = drawRows(truth, new Random(run, index, 2));
    const fit = estimate(buildModel(toTable(rows), truth.options));
    const { verdict, checks } = await examine(fit, 100 * run + index);
    for (const tally of [own, pooled]) {
      for (const part of PARTS) tally.add(part, verdict[part].p);
      for (const { code, p } of checks) tally.add(code, p);
    }
  }
  own.print(label);
}
pooled.print("All");
console.log(
  CHECK_CODES.map((code) => `${code} ${pooled.rate(code)}`).join(", "),
);
