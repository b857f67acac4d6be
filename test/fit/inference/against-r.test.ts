// inference() against lmerTest, emmeans, performance and glmmTMB.
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { fit } from "../../../src/index.js";
import {
  tCritical,
  tukeyCritical,
  tukeyP,
} from "../../../src/numeric/critical-values.js";
import { expectClose, relative } from "../../support/close.js";
import { publishedRows } from "./support.js";
import { itIf } from "../../support/applicable.js";

const answers = JSON.parse(
  readFileSync(new URL("fixtures/inference.json", import.meta.url), "utf8"),
);

/** R's null, for an infinite df or a mean without an estimate, must be null here too. */
function expectFields(actual, expected, tolerances, label) {
  expect(actual.length, label).toBe(expected.length);
  expected.forEach((entry, i) => {
    for (const [field, tolerance] of Object.entries(tolerances)) {
      const place = `${label}[${i}].${field}`;
      if (entry[field] === undefined) continue;
      if (entry[field] === null) expect(actual[i][field], place).toBeNull();
      else expectClose(actual[i][field], entry[field], tolerance, place);
    }
  });
}

const CLOSE = relative(1e-3, 0.1);
/** A tiny p-value is compared by its logarithm. R's ptukey() has an error of 1e-9. */
const P = (p) => 1e-3 * p * (1 + Math.abs(Math.log(p + 1e-300))) + 1e-8;
const ESTIMATE = { estimate: CLOSE, se: relative(1e-3), df: relative(1e-3) };

describe.each(answers.cases)("$label", (answer) => {
  let model, inference;
  beforeAll(() => {
    model = fit(publishedRows(answer.file, answer), answer.options);
    const means = (answer.means ?? []).map(({ request }) => request);
    inference = model.inference({ means });
  });

  it("has R's coefficients and tests of terms", () => {
    const { coefficients, terms } = inference;
    expectFields(coefficients, answer.coefficients, { ...ESTIMATE, p: P }, "β");
    const expected = answer.terms ?? [];
    expect(terms.map(({ name }) => name)).toEqual(
      expected.map(({ name }) => name),
    );
    const fields = { statistic: CLOSE, df: 0, denominatorDf: CLOSE, p: P };
    expectFields(terms, expected, fields, "terms");
  });

  itIf(answer.r2)("has performance's R² and ICC", () => {
    expectFields(
      [inference.r2],
      [answer.r2],
      { marginal: 1e-4, conditional: 1e-4 },
      "R²",
    );
    expectClose(inference.icc, answer.icc, 1e-4);
  });

  itIf(answer.means)("has emmeans' means and pairs", () => {
    const all = (means, field) => means.flatMap((each) => each[field]);
    const flatten = (entry) => ({
      ...entry,
      response: (entry.response ?? entry).estimate,
      responseSe: (entry.response ?? entry).se,
    });
    const fields = { ...ESTIMATE, lower: CLOSE, upper: CLOSE, p: P };
    for (const field of ["levels", "pairs"]) {
      expectFields(
        all(inference.means, field).map(flatten),
        all(answer.means, field),
        { ...fields, response: CLOSE, responseSe: relative(1e-3) },
        field,
      );
    }
  });
});

it("has R's quantiles of t", () => {
  for (const { df, critical, far } of answers.t) {
    expectClose(tCritical(0.95, df), critical, relative(1e-6), `df ${df}`);
    expectClose(tCritical(0.9999, df), far, relative(1e-6), `df ${df}`);
  }
});

it("has R's studentized range", () => {
  for (const { q, means, df, p, critical } of answers.range) {
    const degrees = df ?? Infinity;
    expectClose(tukeyP(q / Math.SQRT2, means, degrees), p, relative(1e-5));
    expectClose(
      tukeyCritical(0.95, means, degrees) * Math.SQRT2,
      critical,
      1e-4,
    );
  }
});

it("keeps a tiny adjusted p-value above 0, and one with under 2 df finite", () => {
  // Far out, the pairs of three normal means exceed z one at a time: 6 Φ(-10).
  expectClose(tukeyP(10, 3, Infinity), 6 * 7.619853e-24, relative(1e-6));
  expect(tukeyP(30, 3, 1.5)).toBeLessThan(0.05);
  expect(tukeyP(tukeyCritical(0.95, 3, 1.5), 3, 1.5)).toBeCloseTo(0.05, 6);
});
