import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { sectionsOf } from "../../src/report/content/index.js";
import { htmlReport, readResult, textReport } from "../../src/report/index.js";
import { expectInert, parse } from "./page.js";
import { resultOf, RESULTS, SCENARIO } from "./results.js";

const pageOf = async (name) => parse(htmlReport(await resultOf(name)));
const savedOf = async (name) => JSON.stringify(await resultOf(name));

describe("the figures", () => {
  const ABOUT_ROWS = ["quantiles", "frequencies", "spread", "scatter"];
  const ABOUT_LEVELS = [
    "caterpillar",
    "effect-quantiles",
    "influence",
    "lines",
  ];
  const ABOUT_TESTS = ["gradient", "residuals", "coarsened", "bootstrap-fixed"];

  test("of a diagnosis cover its rows, its levels and its tests", async () => {
    const { figures } = await pageOf("toenail");
    expect(figures[0]).toBe("finding-0");
    expect(figures).toEqual(
      expect.arrayContaining([
        "forest",
        ...ABOUT_ROWS,
        ...ABOUT_LEVELS,
        ...ABOUT_TESTS,
      ]),
    );
  });

  test("stand beside the findings that they show", async () => {
    const { texts } = await pageOf("sleep");
    const [slope, tails] = texts(".finding figure");
    expect(slope).toMatch(/Subject 308[^]*Subject 335[^]*depart most/);
    expect(tails).toMatch(/row 57[^]*QQ plot of the residuals/);
    expect((await pageOf("passing")).figures[0]).toBe("quantiles");
  });

  test.each([
    ["fit", ["forest"]],
    ["quadrature", ["quadrature"]],
    ["power", ["power", "power"]],
    ["size", ["power", "power"]],
  ])("of %s are those that it has numbers for", async (name, figures) => {
    expect((await pageOf(name)).figures).toEqual(figures);
  });

  test("have a panel for each effect, test and parameter", async () => {
    const panels = (page, id) => page.texts(`[data-figure="${id}"] .panel b`);
    const { tests, fit } = await resultOf("toenail");
    const toenail = await pageOf("toenail");
    expect(
      ["random", "fixed"].flatMap((part) =>
        panels(toenail, `bootstrap-${part}`),
      ),
    ).toEqual(tests.map(({ id }) => id));
    expect(panels(toenail, "coarsened")).toEqual(
      [...fit.fixed, ...fit.dispersion].map(({ name }) => name),
    );
    expect(
      (await pageOf("twoEffects")).texts('[data-figure="gradient"] text'),
    ).toEqual(
      expect.arrayContaining([
        "Effect of Subject on (Intercept)",
        "Effect of Subject on Days",
      ]),
    );
  });

  test("put the gradient function where the axes say it is", async () => {
    const { tests } = await resultOf("toenail");
    const [curve] = tests.find(({ id }) => id === "gradient").details.curves;
    const { all } = await pageOf("toenail");
    const within = '[data-figure="gradient"] .panel:first-child';
    const placeOf = (label) =>
      all(`${within} text`)
        .find((each) => each.textContent === label)
        .getAttribute("transform")
        .match(/[\d.]+/g)
        .map(Number);
    const path = all(`${within} path`).at(-1).getAttribute("d");
    const points = path
      .slice(1)
      .split("L")
      .map((pair) => pair.split(",").map(Number));
    const [x, y] = points.toSorted((a, b) => a[1] - b[1])[0];
    const share = (value, from, to, axis) =>
      (value - placeOf(from)[axis]) / (placeOf(to)[axis] - placeOf(from)[axis]);
    const peak = Math.max(...curve.gradient);
    expect(10 * share(x, "0", "10", 0)).toBeCloseTo(
      curve.values[curve.gradient.indexOf(peak)],
      2,
    );
    expect(1 + 0.2 * share(y, "1.0", "1.2", 1)).toBeCloseTo(peak, 3);
  });

  test("show a curve for each sample size", async () => {
    const power = await pageOf("power");
    expect(power.texts(".axis-x")[0]).toBe("truth.constants.slope");
    expect(power.texts("figure li").slice(0, 2)).toEqual([
      "design.clusters = 20",
      "design.clusters = 30",
    ]);
  });
});

describe.each(RESULTS)("the report of %s", (name) => {
  test("says all that the text says, in its order", async () => {
    const { texts } = await pageOf(name);
    const sections = sectionsOf(await resultOf(name), { details: true });
    expect(texts("h2")).toEqual(
      sections.map(({ label, title }) => (label ? `${label} ${title}` : title)),
    );
    texts("section").forEach((said, i) => {
      for (const { text = [], items = [], rows = [] } of sections[i].blocks) {
        for (const piece of [text, items, ...rows].flat()) {
          expect(said).toContain(piece);
        }
      }
    });
  });

  test("stands alone, with no gap in its numbers", async () => {
    const html = htmlReport(await resultOf(name));
    expectInert(html);
    expect(html).not.toMatch(/https?:|NaN|undefined|Infinity|\[object/);
  });

  test("can be read without sight", async () => {
    const { all, texts } = await pageOf(name);
    expect(texts("h1")).toHaveLength(1);
    expect(all("figure > figcaption")).toHaveLength(all("figure").length);
    expect(
      all("th:not([scope]), svg:not([aria-label]):not([aria-hidden])"),
    ).toEqual([]);
    const ids = all("[id]").map(({ id }) => id);
    expect(new Set(ids).size).toBe(ids.length);
  });

  test("is the same once saved and opened", async () => {
    const [result, opened] = [
      await resultOf(name),
      readResult(await savedOf(name)),
    ];
    expect(htmlReport(opened)).toBe(htmlReport(result));
    expect(textReport(opened)).toBe(textReport(result));
  });
});

describe("a saved file", () => {
  test.each([
    ["", /empty/],
    ["id,y\n1,0\n", /not JSON/],
    ['{"schema": 1, "fit": {', /cut short/],
    ["null", /not a result/],
    ['{"fit": {}}', /not a result/],
    ['{"schema": 2}', /schema 2, so a newer mixcheck/],
    ['{"schema":1,"by":"a"}\n{"schema":1,"by":"b"}\n', /a record on each line/],
    [JSON.stringify(SCENARIO), /a scenario/],
    ['{"schema": 1, "fit": {}}', /fit\.formula is missing/],
  ])("is refused with its cause: %#", (json, cause) => {
    expect(() => readResult(json)).toThrow(InputError);
    expect(() => readResult(json)).toThrow(cause);
  });

  test("may start with a byte-order mark, and have fields of a later version", async () => {
    const saved = (await savedOf("fit")).replace("{", '\uFEFF{"later": [1],');
    expect(readResult(saved).fit.clusters).toBe(294);
  });

  test("is refused at the field that is wrong, and not shown as NA", async () => {
    const saved = await savedOf("toenail");
    expect(() =>
      readResult(saved.replace(/"se":([\d.]+)/, '"se":"$1"')),
    ).toThrow("fit.fixed[0].se is");
    expect(() => readResult(saved.replace('"informative"', '"other"'))).toThrow(
      /tests\[\d+\]\.details\.curves\[0\]\.informative/,
    );
  });

  const MARKUP = `"'></title></style></svg></script><img src=x onerror=alert(1)>`;
  /** The fields that say what the others are. */
  const KEYS = ["id", "part", "kind"];

  test.each(RESULTS)(
    "of %s cannot add markup through its text",
    async (name) => {
      const json = JSON.stringify(
        JSON.parse(await savedOf(name)),
        (key, value) =>
          typeof value === "string" && !KEYS.includes(key)
            ? value + MARKUP
            : value,
      );
      const html = htmlReport(readResult(json), {
        name: MARKUP,
        command: MARKUP,
      });
      expectInert(html);
      expect(parse(html).texts("pre").at(-1)).toBe(MARKUP);
    },
  );

  test.each(["sleep", "quadrature", "power", "limit"])(
    "of %s with any one field changed gives an inert report or a clear error",
    async (name) => {
      const saved = await savedOf(name);
      const values = [
        undefined,
        null,
        -1,
        0,
        1e308,
        1e-300,
        true,
        MARKUP,
        [],
        {},
        { source: MARKUP },
      ];
      const steps = fc.array(fc.nat(), {
        minLength: 1,
        maxLength: 7,
        size: "max",
      });
      let reported = 0;
      const property = fc.property(
        steps,
        fc.constantFrom(...values),
        (path, value) => {
          const json = JSON.stringify(changed(JSON.parse(saved), path, value));
          let opened;
          try {
            opened = readResult(json);
          } catch (error) {
            return (expect(error).toBeInstanceOf(InputError), true);
          }
          reported++;
          expectInert(htmlReport(opened));
          return textReport(opened).length > 0;
        },
      );
      fc.assert(property, { seed: 8, numRuns: 30 });
      // Were every change refused, no report would have been checked.
      expect(reported).toBeGreaterThan(0);
    },
  );
});

/** Walks down by the keys that `path` picks, and puts `value` where it ends. */
function changed(tree, [step, ...rest], value) {
  const keys = typeof tree === "object" ? Object.keys(tree ?? {}) : [];
  if (step === undefined || keys.length === 0) return value;
  const key = keys[step % keys.length];
  tree[key] = changed(tree[key], rest, value);
  return tree;
}
