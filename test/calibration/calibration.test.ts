import { expect, test } from "vitest";
import { missTable } from "../../scripts/calibration/comparison.js";
import {
  DESIGNS,
  FIXED,
  RANDOM,
  SIZES,
} from "../../scripts/calibration/designs.js";
import { PAPERS } from "../../scripts/calibration/printed.js";
import { scenarioOf } from "../../scripts/calibration/runs.js";
import { TEST_IDS } from "../../src/diagnostics/engine/catalog.js";
import { readStudy } from "../../src/study/runs/simulate.js";

test("every design is one cell of a shipped scenario, and no test is forgotten", () => {
  for (const design of Object.values(DESIGNS)) {
    expect(readStudy(scenarioOf(design)).cells).toHaveLength(1);
  }
  for (const { runs } of Object.values(SIZES)) {
    expect(runs).toBeGreaterThanOrEqual(1000);
  }
  expect([...RANDOM, ...FIXED]).toEqual(TEST_IDS);
});

test("every printed row has a design, and a rate for each column", () => {
  for (const { columns, rows } of PAPERS) {
    for (const [design, , rates] of rows) {
      expect(DESIGNS).toHaveProperty(design);
      expect(rates).toHaveLength(Object.keys(columns).length);
    }
  }
});

test("a printed figure is missed by more than three errors of the difference", () => {
  // Two rates near 0.5, of 200 runs each, differ with an error of 0.05.
  const isMissed = (rate, printed) => {
    const pValues = { law: { rate, error: 0, runs: 200 } };
    const usual = { tests: [{ id: "gradient", pValues }] };
    const columns = { T: ["gradient", "law"] };
    const paper = { runs: 200, columns, rows: [["only", "1", [printed]]] };
    return missTable([paper], { only: { label: "Only", usual } }).includes(
      "Only",
    );
  };
  expect(isMissed(0.43, 0.57)).toBe(false);
  expect(isMissed(0.42, 0.58)).toBe(true);
  expect(isMissed(1, 1)).toBe(false);
});
