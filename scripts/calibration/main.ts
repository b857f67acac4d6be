// Writes docs/calibration.md. The only option is --workers N.
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { format } from "prettier";
import { DESIGNS } from "./designs.js";
import { namingSection } from "./naming.js";
import { page } from "./page.js";
import { measure, type Studies } from "./runs.js";

const { values } = parseArgs({ options: { workers: { type: "string" } } });
const workers = values.workers ? Number(values.workers) : undefined;

const studies: Studies = {};
for (const [name, design] of Object.entries(DESIGNS)) {
  studies[name] = await measure(name, design, workers);
}

writeFileSync(
  new URL("../../docs/calibration.md", import.meta.url),
  await format(page(studies, await namingSection(workers)), {
    parser: "markdown",
  }),
);
