// Published analyses, typed as on the command line, against R's answers.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseArguments } from "../../src/cli/arguments.js";
import { command } from "../../src/cli/commands/fit.js";
import { readData } from "../../src/cli/data.js";
import { fit } from "../../src/index.js";
import { expectClose } from "../support/close.js";
import { inProject } from "../support/project.js";
import { REFERENCE_FOLDER } from "../support/reference-data.js";

const FOLDERS = [
  inProject("test/data/published"),
  join(REFERENCE_FOLDER, "../published"),
];
const CASES = JSON.parse(readFileSync(join(FOLDERS[0], "cases.json"), "utf8"));
/** InstEval takes too long for this suite. */
const LEFT_OUT = ["InstEval"];

async function fitAsTyped(path, args) {
  const { options } = parseArguments([path, ...args], command);
  return fit(await readData(path, options), options);
}

test.for(CASES.filter(({ id }) => !LEFT_OUT.includes(id)))(
  "$id is fitted as by $r",
  async ({ file, args, logLik, fixed }, { skip }) => {
    const path = FOLDERS.map((folder) => join(folder, file)).find(existsSync);
    skip(!path, `needs ${file} in "published", beside the reference data`);
    const model = await fitAsTyped(path, args);
    expect(model.converged).toBe(true);
    expectClose(model.logLik, logLik, 0.01, "logLik");
    // clmm lists the thresholds before the fixed effects.
    const estimates = [...model.thresholds, ...model.fixed];
    expect(estimates.map(({ name }) => name)).toEqual(
      fixed.map(({ name }) => name),
    );
    fixed.forEach(({ name, estimate, se }, i) => {
      expectClose(estimates[i].estimate, estimate, 0.02 * se, name);
    });
  },
);

const fixture = (name) => inProject(`test/cli/fixtures/${name}.csv`);
const codesOf = ({ notes }) => notes.map(({ code }) => code);

// The data are simulated. The slope is that of glmer(p ~ x + (1 | g), weights = n).
test.each([
  ["p", []],
  ["p3", ["rounded-proportions"]],
])("the proportion %s with --weights has lme4's slope", async (name, codes) => {
  const model = await fitAsTyped(fixture("proportions"), [
    ...["--formula", `${name} ~ x + (1 | g)`, "--family", "binomial"],
    ...["--weights", "n", "--points", "1"],
  ]);
  expectClose(model.fixed[1].estimate, 0.93679, 1e-4);
  expect(codesOf(model)).toEqual(codes);
});

// The data are lme4's sleepstudy, with an invented column of doses.
test("doses and a placebo are a factor, with a note", async () => {
  const model = await fitAsTyped(fixture("placebo-and-doses"), [
    "--formula",
    "Reaction ~ x + (1 | Subject)",
  ]);
  const names = model.fixed.map(({ name }) => name);
  expect(names).toEqual(["(Intercept)", "x20", "xplacebo"]);
  expect(codesOf(model)).toEqual(["mixed-column"]);
});
