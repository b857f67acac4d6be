import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { toTable } from "../../../../../src/data/table.js";
import { chooseCoarsening } from "../../../../../src/diagnostics/tests/random/coarsened/subgroups.js";
import { InputError } from "../../../../../src/errors.js";
import { buildModel } from "../../../../../src/model/build.js";
import { range } from "../../../../../src/numeric/vector.js";
import { simulatedRows } from "../../../../fit/support.js";

const rows = simulatedRows({ clusters: 12, size: 8 });
const BINARY = { formula: "binary ~ w + x + t + (1 | g)", family: "binomial" };
const LINEAR = { formula: "level ~ t + (1 | g)" };

const choose = (options, settings = {}, data = rows) =>
  chooseCoarsening(buildModel(toTable(data), options), settings);

describe("cutting clusters", () => {
  it("sorts stably and puts the smaller subgroups first", () => {
    const keys = fc.array(fc.integer({ min: 0, max: 4 }), {
      minLength: 1,
      maxLength: 12,
    });
    const clusters = fc.array(keys, { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(clusters, fc.integer({ min: 1, max: 6 }), (drawn, count) => {
        // The clusters' rows are interleaved.
        const data = [...drawn, range(13)]
          .flatMap((own, g) => own.map((key, j) => ({ g, key, j, y: j + g })))
          .sort((a, b) => a.j - b.j);
        const settings = { subgroups: count, orderBy: "key" };
        const { subgroups } = choose(
          { formula: "y ~ (1 | g)" },
          settings,
          data,
        );
        drawn.forEach(({ length }, g) => {
          const found = data
            .map((row, i) => ({ ...row, subgroup: subgroups[i] }))
            .filter((row) => row.g === g)
            .sort((a, b) => a.key - b.key);
          const parts = Math.min(count, length);
          const expected = range(parts).flatMap((k) =>
            Array(Math.floor((length + k) / parts)).fill(k),
          );
          expect(found.map(({ subgroup }) => subgroup)).toEqual(expected);
        });
      }),
      { seed: 1, numRuns: 50 },
    );
  });

  it("follows dates in time, and not in the alphabet", () => {
    const dated = rows.map((row) => ({
      ...row,
      iso: `2024-${row.visit + 5}-1`,
      european: `${20 - row.visit}/${row.visit + 5}/2024`,
    }));
    const cutBy = (term, orderBy) =>
      choose({ formula: `level ~ ${term} + (1 | g)` }, { orderBy }, dated);
    const { subgroups } = cutBy("t");
    expect(cutBy("t", "iso").subgroups).toEqual(subgroups);
    expect(cutBy('as.Date(european, format = "%d/%m/%Y")')).toMatchObject({
      orderBy: "european",
      subgroups,
    });
    expect(cutBy("european").orderBy).toBe(null);
    expect(() => cutBy("t", "european")).toThrow(/"20\/5\/2024" in row 1/);
  });

  it("makes floor(n / K) subgroups of a given size, and at least one", () => {
    const firstTwo = (subgroupSize) =>
      choose(LINEAR, { subgroupSize }).subgroups.slice(0, 15).join("");
    expect(firstTwo(2)).toBe("00112233" + "0011222");
    expect(firstTwo(8)).toBe("0".repeat(15));
  });
});

describe("defaults", () => {
  it.each([
    [BINARY, "any", 2],
    [{ formula: "count ~ t + (1 | g)", family: "poisson" }, "total", 2],
    [
      { formula: "clumped ~ t + (1 | g)", family: "negative-binomial" },
      "any",
      2,
    ],
    [LINEAR, "average", 4],
    [{ ...BINARY, formula: "binary ~ t + (t | g)" }, "any", 3],
  ])("suit %o", (options, kind, most) => {
    expect(choose(options)).toMatchObject({ kind, most, orderBy: "t" });
  });

  it("prefer a covariate with a random slope, and fall back on the rows' order", () => {
    const orderOf = (formula) => choose({ formula }).orderBy;
    expect(orderOf("level ~ t + x + (x | g)")).toBe("x");
    expect(orderOf("level ~ w + (1 | g)")).toBeNull();
  });

  it("take enough subgroups to show every fixed effect", () => {
    const balanced = rows.filter(({ g }) => g % 2 === 0);
    const formula = "binary ~ t + I(t^2) + (1 | g)";
    expect(choose({ ...BINARY, formula }, {}, balanced).most).toBe(3);
  });
});

describe("what cannot be coarsened", () => {
  it.each([
    [BINARY, { subgroups: 2, subgroupSize: 2 }, /not both/],
    [BINARY, { subgroups: 0 }, /--subgroups must be a whole number/],
    [BINARY, { subgroupSize: 1.5 }, /--subgroup-size must be/],
    [BINARY, { orderBy: "visti" }, /Did you mean "visit"/],
    [BINARY, { coarsen: "average" }, /binomial family; the choices are any/],
    [
      { ...LINEAR, correlation: "ar1" },
      { coarsen: "maximum" },
      /independent errors/,
    ],
  ])("is bad input: %o with %o", (options, settings, message) => {
    expect(() => choose(options, settings)).toThrow(InputError);
    expect(() => choose(options, settings)).toThrow(message);
  });

  it("names the row in which the ordering is missing", () => {
    const data = rows.with(4, { ...rows[4], u: null });
    expect(() => choose(BINARY, { orderBy: "u" }, data)).toThrow(
      /"u" is missing in row 5/,
    );
  });

  it.each([
    [BINARY, { subgroups: 8 }, /leaves the data as they are/],
    [{ formula: "level ~ t + (1 | g) + (1 | h)" }, {}, /independent clusters/],
    [{ formula: "positive ~ t + (1 | g)", family: "gamma" }, {}, /gamma/],
  ])("is skipped: %o with %o", (options, settings, reason) => {
    expect(choose(options, settings).skip).toMatch(reason);
  });
});
