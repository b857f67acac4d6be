import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fittedMeans } from "../../../../src/diagnostics/tests/fixed/fitted-means.js";
import { partitionTests } from "../../../../src/diagnostics/tests/fixed/partition/index.js";
import { InputError } from "../../../../src/errors.js";
import { fit } from "../../../../src/fit/fitted-model.js";
import { Random } from "../../../../src/numeric/random.js";
import { sum } from "../../../../src/numeric/vector.js";
import { codesOf, GROWTH, pluck, simulatedRows } from "../../../fit/support.js";
import { expectClose, relative } from "../../../support/close.js";
import { examine, fitsTo } from "./models.js";

const PARTITIONS = pluck(partitionTests, "id");
const rows = simulatedRows({ clusters: 80, size: 6 });
const OPTIONS = { formula: "binary ~ w + t + x + (1 | g)", family: "binomial" };
const fits = fitsTo(rows, OPTIONS);

describe("partitions", () => {
  it("keep 25 observations in every automatic group", () => {
    const design = fc.record({
      clusters: fc.integer({ min: 8, max: 90 }),
      size: fc.integer({ min: 3, max: 7 }),
      seed: fc.nat(),
    });
    const formula = fc.constantFrom("w + t + x", "w * visit", "factor(h) + t");
    const checked = [];
    fc.assert(
      fc.property(design, formula, (shape, terms) => {
        const data = simulatedRows(shape);
        const userFit = fitsTo(data, { formula: `level ~ ${terms} + (1 | g)` });
        for (const id of PARTITIONS) {
          const found = examine(id, userFit);
          if (found.skip) {
            // Only a small design, or one that the model saturates, may skip.
            if (data.length >= 200) {
              expect(found.skip, id).toMatch(/fits every group/);
            }
            continue;
          }
          checked.push(id);
          const sizes = pluck(found.details.groups, "observations");
          expect(Math.min(...sizes)).toBeGreaterThanOrEqual(25);
          expect(sum(sizes)).toBe(data.length);
          expect(JSON.parse(JSON.stringify(found))).toEqual(found);
        }
      }),
      { seed: 1, numRuns: 30 },
    );
    for (const id of PARTITIONS) {
      expect(
        checked.filter((each) => each === id).length,
        id,
      ).toBeGreaterThanOrEqual(15);
    }
  });

  it("cross the user's intervals with the categories", () => {
    const found = examine("partition-covariate", fits, { cut: "t=0" });
    expect(pluck(found.details.groups, "label")).toEqual([
      "w 0, t -1 to -0.2",
      "w 0, t 0.2 to 1",
      "w 1, t -1 to -0.2",
      "w 1, t 0.2 to 1",
    ]);
    const first = rows.filter(({ w, t }) => w === 0 && t <= 0);
    expectClose(
      found.details.groups[0].observed,
      sum(pluck(first, "binary")) / first.length,
      1e-12,
    );
    expect(found.notes).toEqual([]);
    for (const cut of [{ t: [0] }, ["t = 0"], "t=5,0"]) {
      expect(examine("partition-covariate", fits, { cut })).toEqual(found);
    }
  });

  it.each([
    ["partition-covariate", { cut: "x=0,2.2" }],
    ["partition-probability", { groups: 40 }],
  ])("say when the user's groups are small: %s", (id, settings) => {
    const found = examine(id, fits, settings);
    expect(codesOf(found)).toEqual(["small-groups"]);
    expect(found.references[0].caution).toBeDefined();
  });

  it("give Zeger's approximation to the marginal mean", () => {
    const { userFit } = fitsTo(
      simulatedRows({ clusters: 80, size: 8, slopes: 1 }),
      {
        formula: "binary ~ t + (1 + t | g)",
        family: "binomial",
      },
    );
    const [exact, zeger, fixed] = ["marginal", "zeger", "fixed"].map((kind) =>
      fittedMeans(userFit, kind),
    );
    expectClose(zeger, exact, 0.01);
    expect(
      Math.max(...fixed.map((p, i) => Math.abs(p - exact[i]))),
    ).toBeGreaterThan(0.02);
  });

  it("do not depend on the order of rows, or a covariate's origin and unit", () => {
    const random = new Random(2);
    const changed = rows
      .map((row) => ({ ...row, x: 2000 + 7 * row.x, key: random.uniform() }))
      .sort((a, b) => a.key - b.key);
    const other = fitsTo(changed, OPTIONS);
    for (const id of PARTITIONS) {
      expectClose(
        examine(id, other).statistic,
        examine(id, fits).statistic,
        relative(1e-4),
        id,
      );
    }
  });

  it("become those of a GLM where the variance is 0", () => {
    const flat = rows.map((row, i) => ({
      ...row,
      binary: row.visit < 4 ? (i + row.g) % 2 : 1,
    }));
    const hold = { "var((Intercept) | g)": 0 };
    expect(fit(flat, OPTIONS).singular).toBe(true);
    const [free, held] = [OPTIONS, { ...OPTIONS, hold, points: 1 }].map(
      (options) =>
        examine("partition-covariate", fitsTo(flat, options)).statistic,
    );
    expectClose(free, held, relative(1e-5));
  });

  it.each([
    ["covariate", { cut: "t" }, /a name and a list of numbers/],
    ["covariate", { cut: 5 }, /a name and a list of numbers/],
    ["covariate", { cut: "t=0,,1" }, /a name and a list of numbers/],
    ["covariate", { cut: { t: 0 } }, /a name and a list of numbers/],
    ["covariate", { cut: "visits=1" }, /no column "visits".*visit/],
    ["probability", { groups: 1 }, /from 2 to 200/],
    ["probability", { probabilities: "exact" }, /marginal, zeger or fixed/],
    ["probability-weighted", { candidate: "I(age^2)" }, /no column "age"/],
    ["probability-weighted", { candidate: "x^3" }, /write I\(x\^3\)/],
    ["probability-weighted", { candidate: "I(binary * t)" }, /the response/],
    ["probability-weighted", { candidate: "(1 | h)" }, /a fixed term/],
  ])("refuse bad settings: %s %o", (name, settings, message) => {
    const run = () => examine(`partition-${name}`, fits, settings);
    expect(run).toThrow(InputError);
    expect(run).toThrow(message);
  });

  it.each([
    ["covariate", GROWTH, /linear predictor/],
    ["covariate", { formula: "level ~ w + (1 | g)" }, /fits every group/],
    ["combined", { formula: "level ~ x + (1 | g)" }, /No categorical/],
    ["covariate-weighted", { formula: "level ~ w + (1 | g)" }, /--candidate/],
  ])("are skipped with a reason: %s %o", (name, options, reason) => {
    expect(examine(`partition-${name}`, fitsTo(rows, options)).skip).toMatch(
      reason,
    );
  });
});
