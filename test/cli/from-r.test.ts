// The command's side of the R package. Its own tests, in r/tests, need R.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { flagsInR } from "../../src/cli/r/flags.js";
import { repairCall } from "../../src/cli/r/repairs.js";
import { tableOf } from "../../src/cli/r/request.js";
import { readTable } from "../../src/files.js";
import { readResult, textReport } from "../../src/report/index.js";
import { mixcheck, scratchFolder } from "../support/command.js";
import { inProject } from "../support/project.js";

const sleep = await readTable(
  readFileSync(inProject("test/data/sets/sleepstudy.csv")),
);
const folder = scratchFolder();
const { codes, levels } = sleep.factor("Subject");

/** With lme4's answer for Reaction ~ Days + (1 | Subject). */
const REQUEST = {
  rows: Array.from(codes, (_, row) => row + 1),
  columns: {
    Reaction: { values: [...sleep.numbers("Reaction")] },
    "f(Days)": { values: [...sleep.numbers("Days")] },
    Subject: { values: Array.from(codes, (code) => code + 1), levels },
  },
  options: { formula: "Reaction ~ `f(Days)` + (1 | Subject)", method: "reml" },
  given: { bootstrap: 0, tests: "conditional" },
  fit: {
    fixed: [
      { name: "(Intercept)", estimate: 251.405105 },
      { name: "f(Days)", estimate: 10.467286 },
    ],
    df: 4,
    logLik: -893.232543,
  },
  call: {
    model: "m",
    fitter: "lme4::lmer",
    arguments: { formula: "f", data: "d", start: "1" },
    computed: { "f(Days)": "f(Days)" },
  },
};

const run = (fit) =>
  mixcheck(["from-r", "-"], {
    input: JSON.stringify({ ...REQUEST, fit: { ...REQUEST.fit, ...fit } }),
  });

test("a result has R's names, and can be reported again", async () => {
  const { stdout } = await run({});
  const { fit, agreement } = JSON.parse(stdout);
  expect(fit.fixed[1].name).toBe("f(Days)");
  expect(agreement).toMatchObject({ agrees: true, laplace: false });

  const html = join(folder, "report.html");
  const again = await mixcheck(["report", "-", "--html", html], {
    input: stdout,
  });
  expect(again.stdout).toBe(textReport(readResult(stdout)));
  expect(readFileSync(html, "utf8")).toContain("f(Days)");
});

test("another number of parameters is refused", async () => {
  const { status, stderr } = await run({ df: 5 });
  expect(status).toBe(2);
  expect(stderr).toMatch(/cannot be carried over: it has 5 parameters/);
});

test.each([
  [
    { formula: "Reaction ~ ns(`f(Days)`, 3) + (1 | Subject)" },
    "lme4::lmer(Reaction ~ splines::ns(f(Days), 3) + (1 | Subject), data = d)",
  ],
  [
    { family: "gamma" },
    'glmmTMB::glmmTMB(Reaction ~ f(Days) + (1 | Subject), data = d, family = Gamma(link = "log"))',
  ],
  [
    { correlation: "ar1" },
    "nlme::lme(Reaction ~ f(Days), data = d, random = list(Subject = ~ 1), correlation = nlme::corAR1(), control = list(msMaxIter = 200, returnObject = TRUE))",
  ],
  [{ random: "t:4" }, 'mixcheck(m, random = "t:4")'],
])("%o is an R call", (change, call) => {
  expect(repairCall(change, REQUEST, tableOf(REQUEST))).toBe(call);
});

test.each([
  ["Use --method reml.", 'Use method = "reml".'],
  [
    'Try --zero-inflation "~ 1" or --points 25.',
    'Try zeroInflation = "~ 1" or points = 25.',
  ],
  [
    "Use --random mixture:2 (--no-plots too)",
    'Use random = "mixture:2" (plots = FALSE too)',
  ],
  ["Name it in --tests to run it.", "Name it in `tests` to run it."],
  ["the level --high", "the level --high"],
])("for R, the flags in %j become arguments", (message, expected) => {
  expect(flagsInR(message)).toBe(expected);
});
