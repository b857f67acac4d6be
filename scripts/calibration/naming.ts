// How often the findings name a planted fault, and how often the 95% intervals
// cover the truth before and after the repair.
import { diagnose, type Diagnosis, fit, type FitResult } from "mixcheck";
import { Random } from "../../src/numeric/random.js";
import { mean } from "../../src/numeric/vector.js";
import { TRUTH } from "./fault-data.js";
import { type Fault, FAULTS, plant } from "./faults.js";
import { table } from "./markdown.js";
import { stored } from "./store.js";

const RUNS = 15;
/** The rules for naming were worked out on earlier seeds. */
const FIRST_SEED = 101;
/** These leave the verdict and the findings as they are by default. */
const SETTINGS = { inference: false, plots: false };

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

export function runsOf(
  name: string,
  fault: Fault,
  stream: number,
  workers?: number,
): Promise<Run[]> {
  return stored(`findings: ${name}`, async () => {
    const runs: Run[] = [];
    for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
      const model = fit(plant(fault, new Random(seed, stream)), fault.options);
      const options = { ...SETTINGS, seed, workers };
      runs.push(runOf(await diagnose(model, options), fault));
    }
    return runs;
  });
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

function namingRow(
  label: string,
  runs: readonly Scored[],
): (string | number)[] {
  return [
    label,
    runs.length,
    share(runs.map(({ findings }) => findings.length > 0)),
    share(runs.map(({ named }) => named[0] >= 0)),
    share(
      runs.map(
        ({ named, planted }) =>
          new Set(named.filter((fault) => fault >= 0)).size === planted,
      ),
    ),
    share(runs.map(({ named }) => named.includes(-1))),
  ];
}

function coverageRow(label: string, runs: readonly Scored[]): string[] {
  return [
    label,
    share(runs.flatMap(({ before }) => before)),
    share(runs.flatMap(({ after }) => after)),
  ];
}

/** The sections of docs/calibration.md on the findings and on coverage. */
export async function namingSections(workers?: number): Promise<string> {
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
  const groups = [...new Set(planted.map(({ group }) => group))].map(
    (group) =>
      [group, pooled(planted.filter((each) => each.group === group))] as const,
  );
  const sets = [...groups, ["All faults", pooled(planted)] as const];
  const sound = pooled(faults.filter((each) => !planted.includes(each)));
  const alarms = sound.filter(({ findings }) => findings.length > 0);
  return `## Faults found and named

\`scripts/calibration/faults.ts\` plants ${planted.length} faults, each in ${RUNS} data sets, which get a default diagnosis. On the same designs, it rejects ${alarms.length} of ${sound.length} true models.

${table(
  ["", "Runs", "Found", "Named first", "All named", "Other finding"],
  [...sets, [`Worst (${worst.name})`, worst.runs] as const].map(
    ([label, runs]) => namingRow(label, runs),
  ),
)}

## Coverage before and after repair

How often the 95% Wald intervals of an effect within clusters and one between them cover the truth, on the same runs. The second column takes the repaired model where there is one.

${table(
  ["", "Original", "Repaired"],
  [...sets, ["True models", sound] as const].map(([label, runs]) =>
    coverageRow(label, runs),
  ),
)}`;
}
