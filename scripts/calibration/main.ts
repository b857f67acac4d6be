// Writes docs/calibration.md. The only option is --workers N.
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { format } from "prettier";
import { BENCHMARKS, DESIGNS } from "./designs.js";
import { falseAlarmSection } from "./false-alarms.js";
import { namingSections } from "./naming.js";
import { page } from "./page.js";
import { measure, type Studies } from "./runs.js";
import { verdictPower } from "./verdict-power.js";

const { values } = parseArgs({ options: { workers: { type: "string" } } });
const workers = values.workers ? Number(values.workers) : undefined;

const findings = [await falseAlarmSection(), await namingSections(workers)];
const verdicts = await Promise.all(Object.values(BENCHMARKS).map(verdictPower));
const studies: Studies = {};
for (const [name, design] of Object.entries(DESIGNS)) {
  studies[name] = await measure(name, design, workers);
}

writeFileSync(
  new URL("../../docs/calibration.md", import.meta.url),
  await format(page(findings.join("\n\n"), studies, verdicts), {
    parser: "markdown",
  }),
);
