import { describe, expect, it } from "vitest";
import { fit, InputError } from "../../src/index.js";
import { normalCdf } from "../../src/numeric/normal.js";
import { directLogLik, expectTrueMaximum } from "../fit/direct.js";
import {
  expectSameFit,
  GROWTH,
  rowsOf,
  simulatedRows,
  valuesOf,
} from "../fit/support.js";
import { expectClose, relative } from "../support/close.js";
import { exampleData, fixtureData } from "../support/data.js";

const { exp } = Math;
const rows = simulatedRows({ clusters: 12, size: 6 });

describe("a self-starting model reaches the true maximum", () => {
  const theoph = rowsOf(fixtureData("theoph"));
  const oral = ({ lKe, lKa, lCl }, { Dose, Time }) =>
    (Dose *
      exp(lKe + lKa - lCl) *
      (exp(-exp(lKe) * Time) - exp(-exp(lKa) * Time))) /
    (exp(lKa) - exp(lKe));

  it.each(["|", "||"])(
    "of theophylline, with (1 %s Subject) on two parameters",
    (bar) => {
      const model = fit(theoph, {
        formula: "conc ~ SSfol(Dose, Time, lKe, lKa, lCl)",
        param: `lKa + lCl ~ 1 + (1 ${bar} Subject)`,
      });
      expect(model.df).toBe(bar === "|" ? 7 : 6);
      expectTrueMaximum(model, theoph, { curve: oral, lattice: [0.8, 8] });
    },
  );

  it("of indometacin after a bolus", () => {
    const data = rowsOf(fixtureData("indometh"));
    const model = fit(data, {
      formula: "conc ~ SSbolus(25, time, lKe, lCl)",
      param: "lCl ~ 1 + (1 | Subject)",
    });
    const curve = ({ lKe, lCl }, { time }) =>
      25 * exp(lKe - lCl - exp(lKe) * time);
    expectTrueMaximum(model, data, { curve, lattice: [0.5, 12] });
  });

  const soybean = rowsOf(exampleData("soybean"));
  const formula = "weight ~ SSlogis(Time, Asym, xmid, scal)";
  const curve = ({ Asym, xmid, scal }, { Time }) =>
    Asym / (1 + exp((xmid - Time) / scal));

  it("of soybean growth", () => {
    const model = fit(soybean, { formula, param: "Asym ~ 1 + (1 | Plot)" });
    expectTrueMaximum(model, soybean, { curve, lattice: [0.8, 8] });
  });

  it("of soybean growth with three effects, within its tolerance", () => {
    const param = "Asym + xmid + scal ~ 1 + (1 | Plot)";
    const model = fit(soybean, { formula, param });
    expect(model.converged).toBe(true);
    expectClose(model.logLik, directLogLik(model, soybean, { curve }), 1e-2);
  });
});

it("fits a line written as a curve as the linear model", () => {
  const sleep = fixtureData("sleepstudy");
  const linear = fit(sleep, { formula: "Reaction ~ Days + (Days | Subject)" });
  const curve = { formula: "Reaction ~ a + b * Days", start: "a=100,b=1" };
  expectSameFit(
    fit(sleep, { ...curve, param: "a + b ~ 1 + (1 | Subject)" }),
    linear,
  );
  expectSameFit(
    fit(sleep, {
      formula: "Reaction ~ a",
      start: "a=100",
      param: "a ~ Days + (Days | Subject)",
    }),
    linear,
  );
});

it("names the coefficients of a parameter with covariates", () => {
  const model = fit(rows, { ...GROWTH, param: "top ~ w + (1 | g)" });
  expect(Object.keys(valuesOf(model))).toEqual([
    ...["top.(Intercept)", "top.w", "middle", "rate"],
    ...["var(residual)", "var(top | g)"],
  ]);
});

it.each([
  ["exp(k * t)", (k, t) => exp(k * t)],
  ["expm1(k * t)", (k, t) => Math.expm1(k * t)],
  ["log(3 + k * t)", (k, t) => Math.log(3 + k * t)],
  ["log1p(k * t / 3)", (k, t) => Math.log1p((k * t) / 3)],
  ["sqrt(3 + k * t)", (k, t) => Math.sqrt(3 + k * t)],
  ["abs(-k) * t", (k, t) => Math.abs(k) * t],
  ["plogis(k + t)", (k, t) => 1 / (1 + exp(-k - t))],
  ["pnorm(k * t)", (k, t) => normalCdf(k * t)],
  ["sin(k * t) - cos(k)", (k, t) => Math.sin(k * t) - Math.cos(k)],
  ["atan(k * t)", (k, t) => Math.atan(k * t)],
  ["(t + 1)^k", (k, t) => (t + 1) ** k],
  ["k^t", (k, t) => k ** t],
  ["(k * t)^3 + (k - 9)^(-2)", (k, t) => (k * t) ** 3 + (k - 9) ** -2],
  ["-t^2 / I(k + 2)", (k, t) => -(t ** 2) / (k + 2)],
])("computes %s and its derivatives", (text, shape) => {
  const data = rows.map((row) => ({
    ...row,
    y: row.level + 9 * shape(0.7, row.t) - row.t / 2,
  }));
  const model = fit(data, {
    formula: `y ~ a + 9 * (${text})`,
    start: { a: 8, k: 0.5 },
    param: "a ~ 1 + (1 | g)",
  });
  const curve = ({ a, k }, { t }) => a + 9 * shape(k, t);
  expectTrueMaximum(model, data, { curve, lattice: [0.8, 8] });
  expectClose(
    model.predict(data, { type: "fixed" }),
    data.map((row) => curve(valuesOf(model), row)),
    relative(1e-12, 1),
  );
});

it.each([
  [
    { formula: "growth ~ top / (1 + exp(midle - rate * t))" },
    /"midle" is neither.*"middle"/s,
  ],
  [
    { start: { ...GROWTH.start, slope: 1 } },
    /"slope", which is not in the formula/,
  ],
  [
    { formula: "growth ~ top * x", start: "top=1,x=2" },
    /"x" is both a parameter and a column/,
  ],
  [{ param: "tpo ~ 1 + (1 | g)" }, /"tpo" is not a parameter.*"top"/s],
  [{ param: ["top ~ t + (1 | g)", "top ~ w"] }, /two formulas for "top"/],
  [{ param: "log(top) ~ (1 | g)" }, /"log\(top\)" is not a parameter/],
  [{ param: "~ (1 | g)" }, /names its parameter first/],
  [{ param: "pdDiag(top ~ 1)" }, /Name the group/],
  [{ param: "pdIdent(top ~ 1 | g)" }, /pdIdent\(\) is not available/],
  [{ formula: "growth ~ SSlogit(t, a, b)", start: {} }, /not among.*SSlogis/],
  [{ param: [] }, /no random effect.*--param "top ~ 1/],
  [{ start: {} }, /--param needs --start/],
  [{ start: "top=1,middle" }, /name=value/],
  [
    { formula: "growth ~ top * tanh(middle + rate * t)" },
    /tanh\(\) cannot be applied/,
  ],
  [{ formula: "growth ~ top + middle + rate * t + (1 | g)" }, /go in --param/],
  [
    { formula: "growth ~ top * log(middle - rate * t)" },
    /mean is not finite in row 4.*middle = 0.1/,
  ],
  [
    { formula: "growth ~ top * exp(middle + 400 * rate * t)" },
    /not finite in row 5/,
  ],
  [
    { formula: "growth ~ top * middle * exp(rate * t)" },
    /"middle" cannot be identified/,
  ],
  [
    { formula: "growth ~ top + 0 * middle + rate * t" },
    /"middle" cannot be identified/,
  ],
  [
    { formula: "growth ~ SSlogis(t, top, middle)", start: {} },
    /SSlogis\(input, Asym, xmid, scal\)/,
  ],
  [{ family: "gamma" }, /--family gaussian/],
])("explains what is wrong with %j", (change, message) => {
  const attempt = () => fit(rows, { ...GROWTH, ...change });
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});
