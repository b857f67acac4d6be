import { expect, test } from "vitest";
import { mixcheck } from "../support/command.js";
import { AT_12_MONTHS, SLEEP, TOENAIL } from "./models.js";

const titlesOf = (text) => text.match(/^\S+(?: to do| effects)?/gm);

test("the report leads with the verdict, the findings and the repaired model", async () => {
  const flags = ["--tests", "determinant,gradient", "--bootstrap", "39"];
  const run = await mixcheck([
    "diagnose",
    ...TOENAIL,
    ...AT_12_MONTHS,
    ...flags,
  ]);
  expect(run.status).toBe(0);
  expect(titlesOf(run.stdout).join()).toMatch(
    /^Verdict,Finding,.*Repaired,.*Fixed effects,.*Tests/,
  );
  expect(run.stdout).toMatch(/Random part +rejected, p = 0\.0250/);
  expect(run.stdout).toMatch(
    /determinant +4425 +0\.0250 .*\[1\] chi-squared\(1\)\n/,
  );
  expect(run.stdout).toMatch(/treatment:time +-2\.05 \(0\.89\) +-\d/);
  expect(run.stdout).toMatch(/mixcheck diagnose .*\(1 \+ time \| id\)/);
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
