// Records a release, given the folder of its built checkout:
//   npx tsx test/release/record.ts FOLDER
// fixtures/0.1.0.json is of commit 9724fc9. A record is never replaced.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { inProject } from "../support/project.js";
import { readDeclarations } from "./declarations.js";
import { fieldsOf } from "./fields.js";
import { flagsOf, numbersOf, runCommands, runProgram } from "./observe.js";

const root = resolve(process.argv[2]);
const { version } = JSON.parse(
  readFileSync(join(root, "package.json"), "utf8"),
);

const { types, errors } = readDeclarations(root);
if (errors.length > 0) throw new Error(errors.join("\n"));
const results = { library: runProgram(root), ...runCommands(root) };
const record = {
  flags: flagsOf(root),
  ...numbersOf(results),
  types,
  fields: Object.fromEntries(
    Object.entries(results).map(([name, result]) => [name, fieldsOf(result)]),
  ),
};

mkdirSync(inProject("test/release/fixtures"), { recursive: true });
writeFileSync(
  inProject(`test/release/fixtures/${version}.json`),
  `${JSON.stringify(record, null, 1)}\n`,
  { flag: "wx" },
);
