import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readDelimited } from "../../src/data/delimited.js";
import { fit } from "../../src/index.js";

const fixture = (name) =>
  readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const dataOf = (file) => readDelimited(fixture(`${file}.csv`), {});
const { cases } = JSON.parse(String(fixture("fits.json")));

describe.each(cases)("$formula with $coding coding", (r) => {
  const { formula, coding } = r;
  const data = dataOf(r.file);

  test("is lme4's fit", () => {
    const { logLik, fixed } = fit(data, { formula, coding });
    expect(logLik).toBeCloseTo(r.logLik, 4);
    expect(fixed).toHaveLength(r.fixed.length);
    fixed.forEach(({ estimate }, k) => {
      expect(Math.abs(estimate - r.fixed[k]) / r.se[k]).toBeLessThan(0.002);
    });
  });

  test("predicts some of its rows as it fitted them", () => {
    const model = fit(data, { formula, coding });
    const rows = Int32Array.of(40, 1, 6);
    const all = model.predict();
    model.predict(data.select(rows)).forEach((value, i) => {
      expect(value).toBeCloseTo(all[rows[i]], 8);
    });
  });
});

test.each([
  ["formulas", "y ~ x + (x | g) + (t | g)", {}, /6 variances.*only 5/],
  ["double-bar-factor", "y ~ h + (h || g)", {}, /4 variances.*only 3/],
  [
    "double-bar-factor",
    "y ~ h + (h || g)",
    { "var((Intercept) | g)": 0.1 },
    /^$/,
  ],
  ["formulas", "y ~ x + (x + t || g)", {}, /^$/],
])("in %s, %s holding %j notes any overlap", (file, formula, hold, message) => {
  const { notes } = fit(dataOf(file), { formula, hold });
  const note = notes.find(({ code }) => code === "not-identified");
  expect(note?.message ?? "").toMatch(message);
});
