// How often the findings name a planted fault, and how often the 95% intervals
// cover the truth before and after the repair.
import * as fs from "node:fs";
import { diagnose, type Diagnosis, fit, type FitResult } from "mixcheck";
import { CHECK_CODES } from "../../src/diagnostics/checks/catalog.js";
import { Random } from "../../src/numeric/random.js";
import { mean } from "../../src/numeric/vector.js";
import { TRUTH } from "./fault-data.js";
import { type Fault, FAULTS, plant } from "./faults.js";
import { NONE, table } from "./markdown.js";
import { STORE } from "./runs.js";

const RUNS = 20;
/** The papers' tests name no fault, and would take most of the time. */
const SETTINGS = {
  tests: CHECK_CODES,
  bootstrap: 199,
  inference: false,
  plots: false,
};

/** What is kept of one diagnosis. */
interface Run {
  /** Each finding, as `code` or `code:term`. */
  findings: string[];
  /** For each coefficient of `TRUTH`, whether its interval covers it. */
  before: boolean[];
  after: boolean[];
}

function covered({ fixed }: FitResult, { without = [] }: Fault): boolean[] {
  return Object.entries(TRUTH)
    .filter(([name]) => !without.includes(name))
    .map(([name, truth]) => {
      // A repair that rewrites the term loses its interval.
      const { estimate = NaN, se } =
        fixed.find((each) => each.name === name) ?? {};
      return Math.abs(estimate - truth) <= 1.96 * (se ?? NaN);
    });
}

function runOf(diagnosis: Diagnosis, fault: Fault): Run {
  const { findings, repaired, fit: original } = diagnosis;
  return {
    findings: findings.map(({ code, term }) =>
      term ? `${code}:${term}` : code,
    ),
    before: covered(original, fault),
    after: covered(repaired?.fit ?? original, fault),
  };
}

async function runsOf(
  name: string,
  fault: Fault,
  stream: number,
  workers?: number,
): Promise<Run[]> {
  const file = new URL(`naming-${name.replace(/\W+/g, "-")}.json`, STORE);
  if (fs.existsSync(file)) return JSON.parse(fs.readFileSync(file, "utf8"));
  console.error(name);
  const runs: Run[] = [];
  for (let seed = 1; seed <= RUNS; seed++) {
    const model = fit(plant(fault, new Random(seed, stream)), fault.options);
    const options = { ...SETTINGS, seed, workers };
    runs.push(runOf(await diagnose(model, options), fault));
  }
  fs.mkdirSync(STORE, { recursive: true });
  fs.writeFileSync(file, JSON.stringify(runs));
  return runs;
}

interface Scored extends Run {
  /** For each finding, the planted fault that it names, or -1. */
  named: number[];
  planted: number;
}

function score(run: Run, { names }: Fault): Scored {
  const named = run.findings.map((finding) =>
    names.findIndex((each) =>
      each.some((name) => finding === name || finding.startsWith(`${name}:`)),
    ),
  );
  return { ...run, named, planted: names.length };
}

const share = (outcomes: boolean[]): string =>
  mean(outcomes.map(Number)).toFixed(2);

function row(label: string, runs: readonly Scored[]): (string | number)[] {
  const ifPlanted = (holds: (run: Scored) => boolean): string =>
    runs[0].planted > 0 ? share(runs.map(holds)) : NONE;
  return [
    label,
    runs.length,
    share(runs.map(({ findings }) => findings.length > 0)),
    ifPlanted(({ named }) => named[0] >= 0),
    ifPlanted(
      ({ named, planted }) =>
        new Set(named.filter((fault) => fault >= 0)).size === planted,
    ),
    share(runs.map(({ named }) => named.includes(-1))),
    share(runs.flatMap(({ before }) => before)),
    share(runs.flatMap(({ after }) => after)),
  ];
}

/** The section of docs/calibration.md on the findings. */
export async function namingSection(workers?: number): Promise<string> {
  const faults: { group: string; name: string; runs: Scored[] }[] = [];
  for (const [group, members] of Object.entries(FAULTS)) {
    for (const [label, fault] of Object.entries(members)) {
      const name = `${group}: ${label}`;
      const runs = await runsOf(name, fault, faults.length, workers);
      faults.push({ group, name, runs: runs.map((run) => score(run, fault)) });
    }
  }
  const pooled = (some: typeof faults): Scored[] =>
    some.flatMap(({ runs }) => runs);
  const planted = faults.filter(({ runs }) => runs[0].planted > 0);
  const namedFirst = ({ runs }: (typeof faults)[number]): number =>
    runs.filter(({ named }) => named[0] >= 0).length;
  const [worst] = planted.toSorted((a, b) => namedFirst(a) - namedFirst(b));
  const rows = [
    ...Object.keys(FAULTS).map((group) =>
      row(group, pooled(faults.filter((each) => each.group === group))),
    ),
    row("All faults", pooled(planted)),
    row(`Worst (${worst.name})`, worst.runs),
  ];
  const header = [
    ...["", "Runs", "Rejected", "Named first", "All named", "Other finding"],
    ...["Coverage before", "after"],
  ];
  return `## Findings

\`scripts/calibration/faults.ts\` plants ${planted.length} faults, each in ${RUNS} data sets, which are diagnosed by the checks alone, with ${SETTINGS.bootstrap} replicates. Coverage is that of the 95% Wald intervals for one effect within clusters and one between them, in the original model and in the repaired one, if there is one.

${table(header, rows)}`;
}
