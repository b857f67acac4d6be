import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { FAMILIES } from "../../src/model/families/index.js";
import { seriousViolations } from "../support/accessibility.js";
import { expectClose, relative } from "../support/close.js";
import { mixcheck, scratchFolder } from "../support/command.js";
import { inProject } from "../support/project.js";
import { fileNamed, openApp } from "./app.js";

const SLEEP = inProject("test/data/sets/sleepstudy.csv");
const FORMULA = "Reaction ~ Days + (1 | Subject)";
const PATIENCE = { timeout: 30_000 };
const folder = scratchFolder();

/** Math.exp and Math.log differ in the last digit between engines. */
function expectSameNumbers(actual, expected) {
  const numbers = ({ fit, tests }) => [
    fit.logLik,
    fit.fixed.map(({ estimate, se }) => [estimate, se]),
    tests.map(({ statistic }) => statistic),
  ];
  const bootstrapped = ({ tests, verdict }) => [
    tests.map(({ id, pValues }) => [id, pValues.bootstrap]),
    [verdict.random.p, verdict.fixed.p],
  ];
  expect(expected.tests.length).toBeGreaterThan(1);
  expectClose(numbers(actual), numbers(expected), relative(1e-8, 1e-3));
  expect(bootstrapped(actual)).toEqual(bootstrapped(expected));
}

/** A small model with one quick test, ready to run. */
async function openSleepStudy(replicates) {
  const app = await openApp();
  await app.open(SLEEP);
  await app.fill({ Formula: FORMULA, "Bootstrap replicates": replicates });
  await app.chip("Tests", "variance-component").check();
  return app;
}

async function inShell(command) {
  const script = `mixcheck() { "$NODE" "$CLI" "$@"; }; ${command} --json`;
  const env = { NODE: process.execPath, CLI: inProject("dist/cli.js") };
  const options = { cwd: folder, env, maxBuffer: 1e8 };
  const run = promisify(execFile)("/bin/sh", ["-c", script], options);
  return JSON.parse((await run).stdout);
}

test("a file and a few picks give Node's verdict, offline", async () => {
  const app = await openApp();
  await app.open(inProject("examples/data/toenail.csv"));
  await app.fill({ Response: "outcome", Cluster: "id" });
  await app.chip("Terms", "treatment").check();
  await app.chip("Terms", "time").check();
  await app.chip("Interactions", "treatment:time").check();
  await app.fill({ "Bootstrap replicates": "24", Seed: "7" });
  await app.field("Fit repairs").uncheck();
  await app.run();

  const result = await app.result();
  const { stdout } = await mixcheck([
    ...["diagnose", "examples/data/toenail.csv", "--family", "binomial"],
    ...["--formula", "outcome ~ treatment * time + (1 | id)"],
    ...["--bootstrap", "24", "--seed", "7", "--no-remedies", "--json"],
  ]);
  expectSameNumbers(result, JSON.parse(stdout));
  expect(result.bootstrap).toMatchObject({ replicates: 24, seed: 7 });
  expect(await app.report()).toMatch(/What is wrong[^]*Assumptions/i);
});

test("a zero model, a dispersion formula and a coding reach the fit", async () => {
  const app = await openApp();
  await app.open(inProject("test/data/published/Owls.csv"));
  await app.fill({
    Formula: "SiblingNegotiation ~ FoodTreatment + (1 | Nest)",
    Family: FAMILIES.nbinom1.label,
    "Zero inflation": "~ 1",
    "Dispersion by": "~ SexParent",
    "Coding of factors": "effects that sum to zero",
    "Bootstrap replicates": "0",
  });
  await app.chip("Tests", "variance-component").check();
  await app.field("Fit repairs").uncheck();
  await app.run();
  expect((await app.result()).fit).toMatchObject({
    family: "nbinom1",
    zeroInflation: "~ 1",
    dispersionFormula: "~ SexParent",
    coding: "sum",
  });
  expect(await app.report()).toMatch(/chance of an extra zero[^]*log phi/i);
});

test("awkward names stay text, and the copied command gives the result", async () => {
  const names = ["it's $HOME `x`", "</script><img src=x>", "__proto__"];
  const rows = readFileSync(SLEEP, "utf8").replace(/.*/, names.join(","));
  const path = join(folder, "-my $data.csv");
  writeFileSync(path, `Sleep study\n${rows}`);
  const app = await openApp();
  await app.open(path);
  expect((await app.columns()).map(([name]) => name)).toEqual(names);
  await app.fill({ "Missing values": "249.56" });
  await app.page.keyboard.press("Tab");
  await app.page.locator(".columns .some").waitFor();
  await app.fill({ Response: names[0], Cluster: names[2] });
  await app.chip("Terms", names[1]).check();
  expect(await app.field("Formula").inputValue()).toBe(
    "`it's $HOME \\`x\\`` ~ `</script><img src=x>` + (1 | __proto__)",
  );
  await app.fill({ "Bootstrap replicates": "20" });
  for (const id of ["determinant", "information-matrix"]) {
    await app.chip("Tests", id).check();
  }
  await app.field("Fit repairs").uncheck();
  await app.run();

  const result = await app.result();
  expect(result.fit.observations).toBe(179);
  expect(await app.report()).toContain(names[1]);
  expect(await app.page.locator("img").count()).toBe(0);
  expectSameNumbers(result, await inShell(await app.copiedCommand()));
});

test("the soybean example is ready to run", async () => {
  const app = await openApp();
  await app.example("soybean");
  expect(await app.text("#credit")).toContain("Davidian & Giltinan");
  expect((await app.download("Download the data")).text).toBe(
    readFileSync(inProject("examples/data/soybean.csv"), "utf8"),
  );
  await app.fill({ "Bootstrap replicates": "0" });
  await app.chip("Tests", "determinant").check();
  await app.field("Fit repairs").uncheck();
  await app.run();
  expectClose((await app.result()).fit.logLik, -373.13, 0.005);
});

test("the quadrature study is that of its command", async () => {
  const app = await openApp();
  await app.example("toenail");
  const data = await app.download("Download the data");
  writeFileSync(join(folder, data.name), data.text);
  await app.fill({ "Quadrature nodes": "9", "Node counts": "1,25" });
  await app.run("Quadrature study");
  const { rows } = await app.result();
  const expected = await inShell(await app.copiedCommand());
  const numbers = ({ points, logLik }) => [points, logLik];
  expect(rows.map(({ points }) => points)).toEqual(
    expect.arrayContaining([1, 25]),
  );
  expectClose(rows.map(numbers), expected.rows.map(numbers), 1e-6);
});

test("cancel ends every worker, and the next run works", async () => {
  const app = await openSleepStudy("100000");
  await app.fill({ Workers: "2" });
  await app.button("Check the model").click();
  await app.page.locator("#count", { hasText: "of 100,000" }).waitFor();
  await expect.poll(() => app.page.workers().length, PATIENCE).toBe(3);
  expect(await app.focused()).toBe("cancel");
  await app.button("Cancel").click();
  expect(await app.text("#outcome")).toBe("Cancelled.");
  expect(await app.focused()).toBe("diagnose");
  await expect.poll(() => app.page.workers().length, PATIENCE).toBe(0);
  expect(await app.page.isVisible("#result")).toBe(false);

  await app.fill({ "Bootstrap replicates": "0" });
  await app.run();
  expect((await app.result()).fit.observations).toBe(180);
});

test("a report says when it is out of date, and its downloads reopen", async () => {
  const app = await openSleepStudy("0");
  await app.field("Fit repairs").uncheck();
  await app.run();
  const report = await app.report();
  expect(await app.text("#mismatch")).toBe("");

  await app.chip("Random slopes", "Days").check();
  expect(await app.text("#mismatch")).toMatch(/Out of date: the model/);
  expect(await app.copiedCommand()).toContain(FORMULA);
  await app.chip("Random slopes", "Days").uncheck();
  expect(await app.text("#mismatch")).toBe("");
  await app.fill({ Seed: "2" });
  expect(await app.text("#mismatch")).toMatch(/Out of date: the model/);
  await app.open(SLEEP);
  expect(await app.text("#mismatch")).toMatch(/an earlier file/);

  const json = await app.download("Download JSON");
  const html = await app.download("Download HTML");
  expect([json.name, html.name]).toEqual([
    "sleepstudy-diagnose.json",
    "sleepstudy-diagnose.html",
  ]);
  await app.choose("Open a saved result", fileNamed(json.name, json.text));
  await app.page.locator("#mismatch", { hasText: "saved result" }).waitFor();
  const logLik = JSON.parse(json.text).fit.logLik.toFixed(2).slice(0, -1);
  expect(report).toContain(logLik);
  expect(await app.report()).toContain(logLik);
  expect((await app.download("Download JSON")).text).toBe(json.text);
  expect(await app.button("Copy command").count()).toBe(0);

  await app.page.goto("about:blank");
  await app.page.setContent(html.text);
  expect(await app.page.textContent("body")).toContain(logLik);
});

test("a file leads to a finding, its repair, and downloads of both models", async () => {
  const app = await openApp({ width: 1280 });
  await app.open(SLEEP);
  await app.fill({ Response: "Reaction", Cluster: "Subject" });
  await app.chip("Terms", "Days").check();
  await app.fill({ "Bootstrap replicates": "99", Workers: "1" });
  await app.run();
  const { remedies } = await app.result();
  const [finding] = await app.texts(".finding");
  expect(finding).toMatch(/trend over Days[^]*nearly doubles[^]*random slope/);
  expect(
    (await app.texts("#report section:not(.appendix)")).join(),
  ).not.toMatch(/--[a-z]/);

  await app.run("Apply this repair and check again");
  expect(await app.chip("Random slopes", "Days").isChecked()).toBe(true);
  expectClose((await app.result()).fit.logLik, remedies[0].fit.logLik, 1e-4);
  expect(await app.text("#tried-table")).toMatch(
    /10\.47 \(8\.88, 12\.05\).*10\.47 \(7\.31, 13\.62\)/,
  );
  expect((await app.download("Download HTML")).text).toContain(
    `chosen after seeing the data, starting from ${FORMULA}`,
  );
  for (const colorScheme of ["dark", "light"]) {
    await app.page.emulateMedia({ colorScheme });
    expect(await seriousViolations(app.page)).toEqual([]);
  }

  await app.button("Show model 1").click();
  expect(await app.field("Formula").inputValue()).toBe(
    "Reaction ~ Days + (1 | Subject)",
  );
  const svg = await app.download("Download figure 1 as SVG");
  expect(svg.text).toMatch(/^<svg xmlns=[^]*<circle[^]*Subject 308/);
  const png = await app.download("Download figure 1 as PNG");
  expect(png.text.slice(1, 4)).toBe("PNG");
  expect(png.bytes.readUInt32BE(16)).toBe(
    3 * Number(/width="(\d+)"/.exec(svg.text)[1]),
  );
  const copy = app.button("Copy table: Estimates, original and repaired");
  await copy.click();
  await copy.getByText("Copied").waitFor();
  expect(await app.page.evaluate(() => navigator.clipboard.readText())).toMatch(
    /\nDays\t10\.47 \(8\.88, 12\.05\)\t/,
  );
});

test("a model can be fitted without its checks", async () => {
  const app = await openApp();
  await app.example("penicillin");
  await app.fill({ "Confidence level": "0.9" });
  await app.run("Fit only");
  const result = await app.result();
  expect(result.verdict).toBeUndefined();
  expect(result.inference.level).toBe(0.9);
  expect(await app.report()).toMatch(/Fixed effects[^]*QQ plot[^]*For a paper/);
});

test("what is not a saved result is refused", async () => {
  const app = await openApp();
  for (const [i, text] of [
    "a,b",
    "null",
    '{"schema":1,"verdict":3}',
  ].entries()) {
    await app.choose("Open a saved result", fileNamed(`${i}.json`, text));
    const hasText = `${i}.json could not be opened`;
    await app.page.getByRole("alert").filter({ hasText }).waitFor();
  }
  expect(await app.page.isVisible("#result")).toBe(false);
});
