// Makes a design's runs, and keeps them so that the next call need not.
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import {
  type Run,
  type Scenario,
  simulateRuns,
  type StudyResult,
  summariseRuns,
} from "mixcheck/study";
import type { Design } from "./designs.js";
import { STORE } from "./store.js";

export type Summary = StudyResult["cells"][number];
export type Rate = NonNullable<Summary["tests"][number]["p"]>;

/** The runs of one design, summarised in several ways. */
export interface Study {
  label: string;
  /** With the default p-values. */
  usual: Summary;
  /** With the p-values of `--bootstrap 0`. */
  asymptotic: Summary;
  /** The same, counting only the rejections that carry no caution. */
  trustedAsymptotic: Summary;
}

/** The studies by their designs' names. */
export type Studies = Record<string, Study>;

const ROOT = new URL("../../", import.meta.url);

/** One cell of a shipped scenario: `at` has a label or a value for each axis. */
export function scenarioOf({
  file,
  at,
  diagnose,
  runs,
}: Design): Scenario & { runs: number } {
  const path = new URL(`examples/scenarios/${file}.json`, ROOT);
  const { design, truth, fit, ...rest } = JSON.parse(
    fs.readFileSync(path, "utf8"),
  );
  const axes = Object.entries(at).map(([name, value]) => {
    if (name.includes(".")) return [name, [value]];
    const label = String(value);
    return [name, { [label]: rest.grid[name][label] }];
  });
  return {
    ...{ schema: 1, design, truth, fit, runs },
    diagnose: { ...rest.diagnose, ...diagnose, findings: false },
    grid: Object.fromEntries(axes),
  };
}

/** A run does not depend on how many there are, so more can be added later. */
function fileOf(name: string, scenario: Scenario): URL {
  const text = JSON.stringify({ ...scenario, runs: undefined });
  const hash = createHash("sha256").update(text).digest("hex").slice(0, 8);
  return new URL(`${name}-${hash}.jsonl`, STORE);
}

/** Drops a last line that a kill left unfinished. */
function recover(file: URL): Run[] {
  if (!fs.existsSync(file)) return [];
  const bytes = fs.readFileSync(file);
  const intact = bytes.lastIndexOf("\n") + 1;
  if (intact < bytes.length) fs.truncateSync(file, intact);
  return String(bytes)
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

/** Makes whatever runs of a design the store lacks, and returns them all. */
async function complete(
  name: string,
  scenario: Scenario & { runs: number },
  workers?: number,
): Promise<Run[]> {
  const file = fileOf(name, scenario);
  const runs = recover(file).filter(({ run }) => run < scenario.runs);
  if (runs.length === scenario.runs) return runs;
  console.error(`${name}: runs ${runs.length + 1} to ${scenario.runs}`);
  fs.mkdirSync(STORE, { recursive: true });
  for await (const run of simulateRuns(scenario, { finished: runs, workers })) {
    fs.appendFileSync(file, `${JSON.stringify(run)}\n`);
    runs.push(run);
  }
  return runs;
}

/** A run as `--bootstrap 0` sees it. With `trusted`, a cautioned p-value is 1. */
function withoutBootstrap(run: Run, { trusted }: { trusted: boolean }): Run {
  if (!("tests" in run)) return run;
  const tests = Object.entries(run.tests).map(([id, test]) => [
    id,
    trusted && test.unreliable ? { ...test, pValues: { cautioned: 1 } } : test,
  ]);
  return { ...run, replicates: 0, tests: Object.fromEntries(tests) };
}

/** Completes the runs of a design, and summarises them. */
export async function measure(
  name: string,
  design: Design,
  workers?: number,
): Promise<Study> {
  const scenario = scenarioOf(design);
  const runs = await complete(name, scenario, workers);
  const summary = (records: Run[]): Summary =>
    summariseRuns(scenario, records).cells[0];
  const asymptotic = (options: { trusted: boolean }): Summary =>
    summary(runs.map((run) => withoutBootstrap(run, options)));
  return {
    label: design.label,
    usual: summary(runs),
    asymptotic: asymptotic({ trusted: false }),
    trustedAsymptotic: asymptotic({ trusted: true }),
  };
}
