// Makes a design's runs, and keeps them so that the next call need not.
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { simulateRuns, summariseRuns } from "mixcheck/study";

const ROOT = new URL("../../", import.meta.url);
const STORE = new URL(".calibration/", ROOT);

/** One cell of a shipped scenario: `at` has a label or a value for each axis. */
export function scenarioOf({ file, at = {}, diagnose, runs }) {
  const path = new URL(`examples/scenarios/${file}.json`, ROOT);
  const { design, truth, fit, ...rest } = JSON.parse(fs.readFileSync(path));
  const axes = Object.entries(at).map(([name, value]) => {
    const changes = rest.grid?.[name]?.[value];
    return [name, name.includes(".") ? [value] : { [value]: changes }];
  });
  return {
    ...{ schema: 1, design, truth, fit, runs },
    diagnose: { ...rest.diagnose, ...diagnose },
    grid: Object.fromEntries(axes),
  };
}

/** A run does not depend on how many there are, so more can be added later. */
function fileOf(name, scenario) {
  const text = JSON.stringify({ ...scenario, runs: undefined });
  const hash = createHash("sha256").update(text).digest("hex").slice(0, 8);
  return new URL(`${name}-${hash}.jsonl`, STORE);
}

/** Drops a last line that a kill left unfinished. */
function recover(file) {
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
async function complete(name, scenario, workers) {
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
function unresampled(run, { trusted }) {
  if (!run.tests) return run;
  const tests = Object.entries(run.tests).map(([id, test]) => [
    id,
    trusted && test.unreliable ? { ...test, pValues: { cautioned: 1 } } : test,
  ]);
  return { ...run, replicates: 0, tests: Object.fromEntries(tests) };
}

/** Several summaries of a design's runs, each a cell of a study's result. */
export async function measure(name, design, workers) {
  const scenario = scenarioOf(design);
  const runs = await complete(name, scenario, workers);
  // A design lists tests only to save time: the verdicts are the default ones.
  const diagnose = { ...scenario.diagnose, tests: undefined };
  const summary = (records, options) =>
    summariseRuns({ ...scenario, diagnose }, records, options).cells[0];
  const laws = (options) =>
    summary(runs.map((run) => unresampled(run, options)));
  const usual = summary(runs);
  return {
    label: design.label,
    everyLaw: diagnose.references === undefined,
    usual,
    everyTest: summary(runs, { tests: usual.tests.map(({ id }) => id) }),
    byLaws: laws({ trusted: false }),
    byTrustedLaws: laws({ trusted: true }),
  };
}
