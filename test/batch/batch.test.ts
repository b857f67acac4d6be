import { describe, expect, test } from "vitest";
import { diagnoseEach } from "../../src/batch/diagnose-each.js";
import { fitEach } from "../../src/batch/fit-each.js";
import { diagnose } from "../../src/diagnostics/diagnose.js";
import { InputError } from "../../src/errors.js";
import { fit } from "../../src/fit/fitted-model.js";
import { Random } from "../../src/numeric/random.js";

const formula = "y ~ x + (1 | g)";

function simulate(seed, rows = 120) {
  const random = new Random(seed);
  const effects = Array.from({ length: rows / 4 }, () => random.normal());
  return Array.from({ length: rows }, (_, i) => {
    const [g, x] = [Math.floor(i / 4), i % 4];
    const y = x + effects[g] + random.normal();
    return { set: `s${seed}`, g: `g${seed}.${g}`, x, y };
  });
}

async function collect(records) {
  const all = [];
  for await (const record of records) all.push(record);
  return all;
}

const plain = (value) => JSON.parse(JSON.stringify(value));
const labels = (records) => records.map(({ by }) => by);

describe("by a column", () => {
  const sets = [10, 2, 7].map((seed) => simulate(seed));
  const scattered = sets[0].flatMap((_, i) => sets.map((set) => set[i]));

  test("each record is that data set's own fit, in order", async () => {
    const options = { formula, by: "set", contrast: "2 * x" };
    const records = await collect(fitEach(scattered, options));
    expect(labels(records)).toEqual(["s10", "s2", "s7"]);
    records.forEach((record, i) => {
      const alone = fit(sets[i], { formula });
      expect(record.fit).toStrictEqual(plain(alone));
      expect(record.contrasts).toEqual([alone.contrast("2 * x")]);
    });
  });

  test("workers diagnose as diagnose() does", async () => {
    const asked = {
      bootstrap: 20,
      tests: "determinant,coarsened",
      orderBy: "x",
    };
    const options = { formula, by: "set", workers: 2, ...asked };
    const records = await collect(diagnoseEach(scattered, options));
    for (const [i, { by, ...record }] of records.entries()) {
      expect(by).toBe(sets[i][0].set);
      const alone = await diagnose(fit(sets[i], { formula }), {
        ...asked,
        plots: false,
        workers: 1,
      });
      expect(record).toEqual(alone);
    }
    expect(records).toHaveLength(3);
  });

  test("a failure names the row of the whole data", async () => {
    const spoilt = scattered.with(3, { ...scattered[3], x: "soon" });
    const [first, ...rest] = await collect(
      fitEach(spoilt, { formula, by: "set" }),
    );
    expect(first.error.message).toMatch(/"soon" in row 4,/);
    expect(rest.map((record) => record.fit.converged)).toEqual([true, true]);
  });

  test("rows with no value are counted in a note", async () => {
    const data = [...scattered, { ...scattered[0], set: null }];
    const [{ fit }] = await collect(fitEach(data, { formula, by: "set" }));
    expect(fit.notes).toMatchObject([{ code: "missing-by" }]);
  });

  test.each([
    [fitEach, { by: "sett" }, /Did you mean "set"/],
    [fitEach, { formula: "y ~ xx + (1 | g)" }, /no column "xx"/],
    [fitEach, { formula: "y ~ x" }, /no random effect/],
    [fitEach, { random: "t:1" }, /degrees of freedom/],
    [fitEach, { contrast: "z" }, /not a fixed effect/],
    [fitEach, { tests: "gradient" }, /no option "tests"/],
    [fitEach, { means: "z" }, /"z" is not in the fixed part/],
    [fitEach, { responses: "y" }, /not both/],
    [fitEach, { by: undefined }, /needs the option "by"/],
    [diagnoseEach, { seed: -1 }, /--seed/],
    [diagnoseEach, { orderBy: "xx" }, /no column "xx"\. Did you mean "x"/],
  ])(
    "a mistake common to all is thrown: %o %j",
    async (each, wrong, message) => {
      const first = each(scattered, { formula, by: "set", ...wrong }).next();
      await expect(first).rejects.toThrow(message);
      await expect(first).rejects.toBeInstanceOf(InputError);
    },
  );
});

describe("many responses", () => {
  const [a, b] = [simulate(1), simulate(2)];
  const data = a.map(({ g, x, y }, i) => ({
    gene: g,
    x: i === 9 ? null : x,
    gene1: i === 0 ? null : y,
    "gene 2": 1e6 * b[i].y,
    gene3: i === 5 ? null : y,
    gene4: 1e-6 * y,
    gene5: 1,
  }));

  test("a shared design gives each response's own fit", async () => {
    const options = {
      formula: "~ x + (1 | gene)",
      responses: "gene*",
      workers: 1,
    };
    const records = await collect(fitEach(data, options));
    expect(labels(records).join()).toBe("gene1,gene 2,gene3,gene4,gene5");
    expect(records.pop().error.message).toMatch(/"gene5" is constant/);
    expect(records[1].fit.formula).toBe("`gene 2` ~ x + (1 | gene)");
    for (const record of records) {
      expect(record.fit).toEqual(
        plain(fit(data, { formula: record.fit.formula })),
      );
    }
  });

  test.each([
    ["y ~ (1 | gene)", "gene1 ~ (1 | gene)"],
    ["I(.^2+.)~(1 | gene)", "I(gene1^2+gene1)~(1 | gene)"],
    ["log(. + 9) ~ (1 | gene)", "log(gene1 + 9) ~ (1 | gene)"],
  ])("%s becomes %s", async (formula, expected) => {
    const [{ fit }] = await collect(
      fitEach(data, { formula, responses: ["g*1"] }),
    );
    expect(fit.formula).toBe(expected);
  });

  test.each([
    [{ responses: "gene1,genne3" }, /Did you mean "gene3"/],
    [{ responses: "rna*" }, /matches no column/],
    [{ formula: "log(y) ~ (1 | gene)" }, /write "\." for the response/],
    [{ formula: "~ lg(x) + (1 | gene)" }, /lg/],
  ])("%j is refused", async (wrong, message) => {
    const options = { formula: "~ (1 | gene)", responses: "gene*", ...wrong };
    await expect(fitEach(data, options).next()).rejects.toThrow(message);
  });
});

describe("an iterable of data sets", () => {
  test("a bad one gives its own record", async () => {
    const sets = [simulate(1), [], { y: [1], xx: [1], g: [1] }, simulate(2)];
    const progress = [];
    const onProgress = ({ done, total }) => progress.push(`${done}/${total}`);
    const records = await collect(fitEach(sets, { formula, onProgress }));
    expect(labels(records)).toEqual(["1", "2", "3", "4"]);
    expect(records[1].error.message).toMatch(/no rows/);
    expect(records[2].error.message).toMatch(/no column "x"/);
    expect(records[3].fit).toEqual(plain(fit(sets[3], { formula })));
    expect(progress.join()).toBe("1/4,2/4,3/4,4/4");
  });

  test("an endless one is read only a little ahead, until cancelled", async () => {
    let made = 0;
    async function* endless() {
      for (;;) yield simulate(++made, 16);
    }
    const controller = new AbortController();
    const { signal } = controller;
    const records = fitEach(endless(), { formula, workers: 1, signal });
    await records.next();
    await new Promise((resolve) => setTimeout(resolve, 200));
    expect(made).toBeLessThanOrEqual(16 * 128 + 1);
    controller.abort(new Error("enough"));
    await expect(records.next()).rejects.toThrow("enough");
  });
});
