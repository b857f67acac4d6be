import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fit } from "../../src/index.js";

const { cases } = JSON.parse(
  readFileSync(new URL("fixtures/curves.json", import.meta.url), "utf8"),
);
const caseOf = (curve) => cases.find(({ formula }) => formula.includes(curve));

describe.each(cases)("$formula on $name", (r) => {
  const { data, formula, param } = r;

  test("reaches the maximum of the closed-form likelihood", () => {
    const model = fit(data, { formula, param });
    expect(model.notes).toEqual([]);
    expect(model.logLik).toBeCloseTo(r.logLik, 4);
    expect(model.logLik).toBeGreaterThan(r.nlmeLogLik);
    for (const { name, estimate } of model.fixed) {
      expect(Math.abs(estimate - r.fixed[name]) / r.se[name]).toBeLessThan(
        0.01,
      );
    }
  });

  test("does so with the input times 1e6 and the response times -1e-6", () => {
    const scaled = formula.replace(
      /(\w+) ~ (\w+)\(/,
      "I(-$1 / 1e6) ~ $2(1e6 * ",
    );
    const rows = Object.values(data)[0].length;
    const { logLik } = fit(data, { formula: scaled, param });
    expect(logLik - rows * Math.log(1e6)).toBeCloseTo(r.logLik, 3);
  });
});

test.each([
  [0.2, 2],
  [-1.5, 0.5],
])("SSgompertz finds the falling curve with b2 = %d and b3 = %d", (b2, b3) => {
  const shape = (x) => Math.exp(-b2 * b3 ** x);
  const rows = Array.from({ length: 60 }, (_, i) => {
    const [g, x] = [Math.floor(i / 10), (i % 10) / 2];
    return { g, x, y: (10 + g) * shape(x) + 0.01 * Math.sin(i * i) };
  });
  const { fixed } = fit(rows, {
    formula: "y ~ SSgompertz(x, Asym, b2, b3)",
    param: "Asym ~ 1 | g",
  });
  expect(fixed[1].estimate).toBeCloseTo(b2, 2);
  expect(fixed[2].estimate).toBeCloseTo(b3, 2);
});

describe("nlme's notation in --param", () => {
  const { data, formula } = caseOf("SSasympOff");
  const type = data.Plant.map((plant) => plant[0]);
  const fitWith = (param) => {
    const model = fit({ ...data, type }, { formula, param, points: 1 });
    return { fixed: model.fixed, random: model.random };
  };
  const correlated = ["Asym ~ type + (1 | Plant)", "lrc ~ 1 + (1 | Plant)"];
  const independent = ["Asym ~ type + (1 || Plant)", "lrc ~ 1 + (1 || Plant)"];

  test.each([
    [["Asym ~ type", "Asym + lrc ~ 1 | Plant"], correlated],
    [
      "Asym + lrc + c0 ~ 1, Asym ~ type, c(Asym, lrc) ~ (1 | Plant)",
      correlated,
    ],
    [
      [
        "fixed = list(Asym ~ type, lrc + c0 ~ 1)",
        "random = list(Plant = Asym + lrc ~ 1)",
      ],
      correlated,
    ],
    [["Asym ~ type", "pdSymm(Asym + lrc ~ 1 | Plant)"], correlated],
    [["Asym ~ type", "pdDiag(Asym + lrc ~ 1 | Plant)"], independent],
    [
      ["Asym ~ type", "list(Plant = pdDiag(list(Asym ~ 1, lrc ~ 1)))"],
      independent,
    ],
    [
      ["Asym ~ type - 1", "Asym ~ 1 + (1 | Plant)"],
      "Asym ~ 0 + type + (1 | Plant)",
    ],
  ])("%j is %j", (param, plain) => {
    expect(fitWith(param)).toEqual(fitWith(plain));
  });
});
