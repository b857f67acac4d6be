// Default diagnoses as whole commands, findings included. The unit is one
// `glmer(nAGQ = 25)` fit of toenail, which is timed between the rows.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { COMMAND, runNode } from "../command.js";
import { inProject, TOENAIL } from "../data.js";
import {
  duration,
  figure,
  printHeader,
  printRow,
  timeTurn,
} from "../measure.js";
import { startPeer } from "../peers.js";

const PUBLISHED = inProject("test/data/published");
/** The larger published data sets may not be distributed with the project. */
const FOLDERS = [
  PUBLISHED,
  join(
    process.env.MIXCHECK_REFERENCE_DATA ?? inProject("../shared/data"),
    "../published",
  ),
];

const toenail = (formula: string): string[] => [
  TOENAIL.file,
  ...["--formula", formula, "--family", "binomial"],
];
const WORKS: Record<string, string[]> = {
  toenail: toenail(TOENAIL.formula),
  "toenail with `(time \\| id)`": toenail(
    "outcome ~ treatment * time + (time | id)",
  ),
  "soybean, as in the README": [
    inProject("examples/data/soybean.csv"),
    ...["--formula", "weight ~ Asym / (1 + exp(rate * (Time/10 - xmid)))"],
    ...[
      "--start",
      "Asym=18,xmid=5,rate=-1",
      "--param",
      "Asym ~ 1 + (1 | Plot)",
    ],
    ...["--variance", "power", "--correlation", "ar1"],
    ...["--subgroup-size", "2", "--order-by", "Time"],
  ],
  "Dialyzer with `--variance power`": [
    join(PUBLISHED, "Dialyzer.csv"),
    "--formula",
    "rate ~ (pressure + I(pressure^2) + I(pressure^3) + I(pressure^4)) * factor(QB) + (pressure + I(pressure^2) | Subject)",
    ...["--variance", "power"],
  ],
};

const cases: { id: string; file: string; args: string[] }[] = JSON.parse(
  readFileSync(join(PUBLISHED, "cases.json"), "utf8"),
);
for (const { id, file, args } of cases) {
  const path = FOLDERS.map((folder) => join(folder, file)).find(existsSync);
  if (path) WORKS[id] = [path, ...args];
}

const peer = await startPeer("toenail-time", TOENAIL.file);
const named = process.argv.slice(2);
let unit = await peer.timeTurn();
printHeader("Default diagnosis", "Time", "Units");
for (const [name, args] of Object.entries(WORKS)) {
  if (named.length > 0 && !named.some((each) => name.startsWith(each))) {
    continue;
  }
  const own = await timeTurn(() => runNode(COMMAND, "diagnose", ...args));
  const before = unit;
  unit = await peer.timeTurn();
  printRow(name, duration(own), figure((2 * own) / (before + unit), 2));
}
peer.stop();
