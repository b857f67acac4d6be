import { expect, test } from "vitest";
import { TEST_IDS } from "../../../src/diagnostics/engine/catalog.js";
import { judge } from "../../../src/diagnostics/engine/verdict.js";

const RANDOM = TEST_IDS.slice(0, TEST_IDS.indexOf("partition-covariate"));

/** The random part's verdict by reliable reference distributions; p is 0.5 unless given. */
function verdictOn(ids, { pValues = {}, named = false, cautions = {} } = {}) {
  const results = ids.map((id) => ({
    id,
    part: "random",
    p: pValues[id] ?? 0.5,
    calibration: "law",
    laws: { law: { caution: cautions[id] } },
  }));
  return judge({ tests: results, checks: [], named }).random;
}

const without = (...ids) => RANDOM.filter((id) => !ids.includes(id));

test.each([
  [RANDOM, ["gradient", "coarsened", "variance-component"]],
  [without("coarsened", "variance-component"), ["gradient", "coarsened-score"]],
  [
    without("coarsened", "coarsened-score"),
    ["information-matrix", "gradient", "variance-component"],
  ],
  [["determinant"], ["determinant"]],
])(
  "a group is represented by the first of its tests that applies (%#)",
  (ids, seated) => {
    expect(verdictOn(ids).tests).toEqual(seated);
  },
);

test("an unreliable p-value is replaced, or is said to be left out", () => {
  const cautions = { coarsened: "Poor", gradient: "Poor" };
  const { tests, notes } = verdictOn(RANDOM, { cautions });
  expect(tests).toEqual(["coarsened-score", "variance-component"]);
  expect(notes[0].message).toMatch(/unreliable.*: gradient\.$/);
});

test("tests that the user names all count", () => {
  const pValues = { determinant: 0.001 };
  const verdict = verdictOn(RANDOM, { pValues, named: true });
  expect(verdict).toMatchObject({ tests: RANDOM, rejected: true, notes: [] });
});
