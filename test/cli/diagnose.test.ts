import { expect, test } from "vitest";
import { mixcheck } from "../support/command.js";
import { AT_12_MONTHS, SLEEP, TOENAIL } from "./models.js";

test("the report of toenail fits 60 lines, and leads with the findings", async () => {
  const args = ["diagnose", ...TOENAIL, ...AT_12_MONTHS, "--bootstrap", "39"];
  const { status, stdout } = await mixcheck(args);
  expect(status).toBe(0);
  expect(stdout.trimEnd().split("\n").length).toBeLessThanOrEqual(60);
  expect(stdout).toMatch(
    /^The model has[^]*\nWhat is wrong[^]*Does it matter[^]*What to do[^]*\nAssumptions\n[^]*\nEstimates[^]*\nPublished tests\n/,
  );
  expect(stdout).toMatch(/FAILS +No random slope is missing/);
  expect(stdout).toMatch(
    /treatment:time +-2\.05 \(-3\.79, -0\.31\) +0\.0206 +-\d/,
  );
  expect(stdout).toMatch(/mixcheck diagnose .*\(1 \+ time \| id\)/);
});

test("--details adds the reference distributions and the paragraph for a paper", async () => {
  const flags = [
    "--tests",
    "determinant",
    "--bootstrap",
    "39",
    "--no-remedies",
  ];
  const { stdout } = await mixcheck([
    "diagnose",
    ...TOENAIL,
    ...flags,
    "--details",
  ]);
  expect(stdout).toMatch(/Random part +rejected \(p = 0\.0250/);
  expect(stdout).toMatch(
    /determinant +4425 +0\.0250 .*\[1\] chi-squared\(1\)\n/,
  );
  expect(stdout).toMatch(/For a paper\n[^]*- Alonso, A\./);
});

test("--json does not depend on the number of workers", async () => {
  const args = [
    "diagnose",
    ...SLEEP,
    "--bootstrap",
    "40",
    "--no-remedies",
    "--json",
  ];
  const tests = ["--tests", "determinant-log,cumulative-residual"];
  const one = await mixcheck([...args, ...tests, "--workers", "1"]);
  const two = await mixcheck([...args, ...tests, "--workers", "2"]);
  expect(two.stdout).toBe(one.stdout);
  expect(JSON.parse(one.stdout)).toMatchObject({
    schema: 1,
    tests: [{ id: "determinant-log" }, { id: "cumulative-residual" }],
    bootstrap: { replicates: 40, seed: 1 },
  });
});

test("mixcheck quadrature names the count that is enough", async () => {
  const points = ["--points", "5,25,50"];
  const { stdout } = await mixcheck(["quadrature", ...TOENAIL, ...points]);
  expect(stdout).toMatch(/Adaptive +50\n +Plain +none of the counts/);
  expect(stdout).toMatch(/\n +5 +-4\.6218 /);
});
