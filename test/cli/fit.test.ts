import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fit } from "../../src/fit/fitted-model.js";
import { mixcheck } from "../support/command.js";
import { fixtureData } from "../support/data.js";
import { AT_12_MONTHS, SLEEP, TOENAIL } from "./models.js";

const CLEAN = readFileSync(SLEEP[0], "utf8").replaceAll('"', "");
const fromInput = (input, ...flags) =>
  mixcheck(["fit", "-", ...SLEEP.slice(1), ...flags], { input });

test("--json gives the toenail fit and its contrasts", async () => {
  const contrasts = [...AT_12_MONTHS, "--contrast=-time"];
  const run = await mixcheck(["fit", ...TOENAIL, ...contrasts, "--json"]);
  expect(run).toMatchObject({ status: 0, stderr: "" });
  const result = JSON.parse(run.stdout);
  expect(result.schema).toBe(1);
  expect(-2 * result.fit.logLik).toBeCloseTo(1247.81487, 3);
  expect(result.contrasts[0].estimate).toBeCloseTo(-0.11461 - 12 * 0.16135, 3);
  expect(result.contrasts[1].estimate).toBeCloseTo(0.40431, 4);
});

// The figures are those that lme4 prints for this model.
test("the summary reads as lme4's", async () => {
  const { stdout } = await mixcheck(["fit", ...SLEEP, "--method", "reml"]);
  expect(stdout).toMatch(/fitted by REML/);
  expect(stdout).toMatch(/180 observations, 18 levels of Subject/);
  expect(stdout).toMatch(/Days +35\.07 +5\.922 /);
  expect(stdout).toMatch(/\(Intercept\), Days +0\.07 /);
  expect(stdout).toMatch(/Residual +654\.94 +25\.592 /);
  expect(stdout).toMatch(/\(Intercept\) +251\.405 +6\.825 +17\.0 +36\.84/);
});

test("flags reach a nonlinear model", async () => {
  const { stdout } = await mixcheck([
    ...["fit", "examples/data/soybean.csv", "--points", "1"],
    ...["--formula", "weight ~ a / (1 + exp(r * (Time / 10 - m)))"],
    ...["--start", "a=18,m=5,r=-1", "--param", "a ~ 1 + (1 | Plot)"],
    ...["--variance", "power", "--correlation", "ar1"],
    ...["--hold", "power(residual)=1"],
  ]);
  expect(stdout).toMatch(/Laplace/);
  expect(stdout).toMatch(/Power +1\.0+ +held .*\n +Correlation /);
});

test("a code cache that V8 rejects changes nothing", async () => {
  const cached = await mixcheck(["fit", ...SLEEP]);
  const node = ["--no-sparkplug"];
  expect(await mixcheck(["fit", ...SLEEP], { node })).toEqual(cached);
  expect(cached.status).toBe(0);
});

describe("standard input gives the clean file's result", () => {
  const formula = SLEEP[2];
  const { fixed, logLik } = fit(fixtureData("sleepstudy"), { formula });
  const semicolons = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
  test.each([
    ["as it is", CLEAN, []],
    [
      "with tabs and CRLF",
      CLEAN.replace(/,/g, "\t").replace(/\n/g, "\r\n"),
      [],
    ],
    ["in UTF-16", Buffer.from(`\uFEFF${semicolons}`, "utf16le"), []],
    ["under a title", `Sleep study\n\n${CLEAN}\n,,\n`, []],
    ["with --skip", `a,b,c\n${semicolons}`, ["--skip", "1", "--decimal", ","]],
    ["with --missing", `${CLEAN}-99,1,308\n`, ["--missing", "-99"]],
  ])("%s", async (_, input, flags) => {
    const { stdout } = await fromInput(input, "--json", ...flags);
    expect(JSON.parse(stdout).fit).toMatchObject({ fixed, logLik });
  });
});

test("a workbook is read", async () => {
  const path = "test/data/fixtures/titled.xlsx";
  const { stderr } = await mixcheck(["fit", path, "--formula", "q ~ (1 | r)"]);
  expect(stderr).toMatch(/no column "q"\. The columns are "id"/);
});

test("the reader's notes are shown", async () => {
  const { stdout } = await fromInput(`Sleep study\n${CLEAN}NA,1,308\n`);
  expect(stdout).toMatch(/Notes\n {2}- .*taken from line 2/);
  expect(stdout).toMatch(/Dropped 1 of 181 rows/);
});

test("control characters in a label reach no terminal", async () => {
  const label = "b\x1b[2J\x9b\u202e";
  const input = CLEAN.replace(/^[^\n]+/gm, (line, at) =>
    at === 0 ? `${line},arm` : `${line},${at % 2 ? label : "a"}`,
  );
  const args = ["fit", "-", "--formula", "Reaction ~ arm + (1 | Subject)"];
  const text = await mixcheck(args, { input });
  const json = await mixcheck([...args, "--json"], { input });
  const error = await mixcheck([...args, "--contrast", "q"], { input });
  expect(text.stdout).toContain("armb␛[2J");
  expect(error.stderr).toContain("armb␛[2J");
  expect(JSON.parse(json.stdout).fit.fixed[1].name).toBe(`arm${label}`);
  for (const printed of [text.stdout, json.stdout, error.stderr]) {
    expect(printed.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  }
});
