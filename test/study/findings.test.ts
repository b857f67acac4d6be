// The checks, the verdicts and the findings in a study.
import { expect, test } from "vitest";
import { CHECK_CODES } from "../../src/diagnostics/checks/catalog.js";
import { simulateRuns, study, summariseRuns } from "../../src/study/index.js";
import { sum } from "../../src/numeric/vector.js";
import { expectClose } from "../support/close.js";
import { example } from "./scenarios.js";

const ALONE = { workers: 1 };

function planted(fault, diagnose, runs) {
  const { grid, ...scenario } = example("faults");
  const only = { fault: { [fault]: grid.fault[fault] } };
  return { ...scenario, diagnose, runs, grid: only };
}

test("the example plants every fault that has a check", () => {
  expect(Object.keys(example("faults").grid.fault)).toEqual([
    "none",
    ...CHECK_CODES,
  ]);
});

test.each([
  ["slope", { term: "t", group: "id" }, "random"],
  ["skewness", {}, "response"],
])("a planted %s is rejected and named first", async (code, place, part) => {
  const scenario = planted(code, { tests: CHECK_CODES }, 30);
  const [{ verdict, checks, findings }] = (await study(scenario, ALONE)).cells;
  expect(verdict.overall.rate).toBeGreaterThan(0.8);
  expect(verdict[part].rate).toBeGreaterThan(0.8);
  expect(checks.find((check) => check.code === code).p.rate).toBeGreaterThan(
    0.8,
  );
  expect(findings[0]).toMatchObject({ code, ...place });
  expect(findings[0].rate).toBeGreaterThan(0.7);
  expectClose(
    sum(findings.map(({ rate }) => rate)),
    verdict.overall.rate,
    1e-12,
  );
});

test("with a bootstrap in each run, a true model is rejected at the level", async () => {
  const tests = ["skewness", "slope", "curvature"];
  const scenario = planted(
    "none",
    { tests, bootstrap: 19, findings: false },
    150,
  );
  const [cell] = (await study({ ...scenario, level: 0.3 }, ALONE)).cells;
  for (const { rate, error } of Object.values(cell.verdict)) {
    expectClose(rate, 0.3, 3 * error);
  }
  expect(cell.findings).toEqual([]);
});

test("runs without checks merge with others, and are judged by the tests", async () => {
  const scenario = planted(
    "none",
    { tests: ["determinant", "slope"], findings: false },
    25,
  );
  const runs = [];
  for await (const run of simulateRuns(scenario, ALONE)) runs.push(run);
  const mixed = runs.with(0, { ...runs[0], checks: undefined });
  const [cell] = summariseRuns(scenario, mixed).cells;
  expect(cell.checks).toEqual([]);
  expect(cell.verdict).toEqual(
    summariseRuns(scenario, runs, { tests: "determinant" }).cells[0].verdict,
  );
});
