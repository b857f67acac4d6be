// Files whose faults are known. The figures come from fixtures/answers.R.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseArguments } from "../../../src/cli/arguments.js";
import { command } from "../../../src/cli/commands/fit.js";
import { readData } from "../../../src/cli/data.js";
import { expectClose } from "../../support/close.js";
import { mixcheck } from "../../support/command.js";
import { inProject } from "../../support/project.js";
import { byChecks, namesOf } from "./support.js";

const pathOf = (name) =>
  inProject(`test/diagnostics/findings/fixtures/${name}.csv`);
const diagnoseFile = async (name, options) =>
  byChecks(await readData(pathOf(name), {}), options);

test("overdispersed binomial counts in nested groups", async () => {
  const { findings } = await diagnoseFile("overdispersed-binomial-nested", {
    formula: "cbind(k, m) ~ x + (1 | a/b)",
    family: "binomial",
  });
  expect(namesOf(findings)).toEqual(["overdispersion"]);
  const [{ before, after }] = findings[0].impact.estimates;
  expectClose([before.se, after.se], [0.025724, 0.066808], 1e-4);
});

test("zero-inflated Poisson counts are not taken for a negative binomial", async () => {
  const { findings, repaired } = await diagnoseFile("zero-inflated-poisson", {
    formula: "y ~ x + (1 | g)",
    family: "poisson",
    points: 1,
  });
  expect(namesOf(findings)).toEqual(["zero-inflation"]);
  expectClose(repaired.fit.logLik, -826.1431, 1e-3);
  expectClose(repaired.fit.random[0].covariance[0][0], 0.42952, 1e-3);
});

test("a mistyped cell is named, with the estimates without it", async () => {
  const { findings } = await diagnoseFile("mistyped-cell", {
    formula: "Reaction ~ Days + (1 | Subject)",
  });
  expect(findings[0]).toMatchObject({
    code: "outlying-rows",
    rows: [45],
    values: [3162.773],
    message: expect.stringContaining("3162.773 in row 45 (line 46)"),
  });
  expectClose(findings[0].impact.estimates[0].after.estimate, 10.47205, 1e-4);
});

test("the command for names in backticks can be pasted into a shell", async () => {
  const { stdout } = await mixcheck([
    ...["diagnose", pathOf("backticks"), "--tests", "slope", "--workers", "1"],
    ...["--formula", "`Body mass` ~ `Study day` + (1 | `Animal ID`)"],
  ]);
  expect(stdout.replace(/\s+/g, " ")).toContain("from 0.090 to 0.183");
  const [pasted] = /mixcheck diagnose .*/.exec(stdout);
  const script = `mixcheck() { "${process.execPath}" dist/cli.js "$@"; }; ${pasted} --json`;
  const output = execFileSync("sh", ["-c", script], { cwd: inProject("") });
  const { fit, findings } = JSON.parse(output);
  expectClose(fit.fixed[1].se, 0.183328, 1e-4);
  expect(findings).toEqual([]);
});

const PUBLISHED = inProject("test/data/published");
const CASES = JSON.parse(readFileSync(join(PUBLISHED, "cases.json"), "utf8"));

test.each(
  CASES.filter(
    ({ finding, file }) => finding && existsSync(join(PUBLISHED, file)),
  ),
)("$id reports one of $finding", async ({ file, args, finding }) => {
  const path = join(PUBLISHED, file);
  const { options } = parseArguments([path, ...args], command);
  const { findings } = await byChecks(await readData(path, options), options);
  expect(findings.filter(({ code }) => finding.includes(code))).not.toEqual([]);
});
