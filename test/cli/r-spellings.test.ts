import { expect, test } from "vitest";
import { parseArguments } from "../../src/cli/arguments.js";
import { command } from "../../src/cli/commands/fit.js";
import { command as limit } from "../../src/cli/commands/limit.js";
import { specify } from "../../src/model/options.js";

const formula = "y ~ x + (1 | g)";

test.each([
  ["zi", '--zero-inflation "~ 1"', 'zeroInflation: "~ 1"'],
  ["ziFormula", '--zero-inflation "~ 1"', 'zeroInflation: "~ 1"'],
  ["dispformula", '--dispersion "~ x"', 'dispersion: "~ x"'],
  ["nAGQ", "--points 25", "points: 25"],
  ["REML", "--method reml", 'method: "reml"'],
  ["contrasts", "--coding sum", 'coding: "sum"'],
  ["cor", '--correlation "ar1(time)"', 'correlation: "ar1(time)"'],
  ["offset", "offset(log(exposure))", "offset(log(exposure))"],
  ["data", "come first", "come first"],
  ["na.action", "always dropped", "always dropped"],
])("R's option %s is answered with ours", (name, flag, option) => {
  const args = ["data.csv", "--formula", formula, `--${name}`, "1"];
  expect(() => parseArguments(args, command)).toThrow(flag);
  expect(() => specify({ formula, [name]: 1 })).toThrow(option);
});

test("a flag that the command lacks is not advised", () => {
  expect(() => parseArguments(["--nsim", "9"], limit)).toThrow("--help lists");
});

test.each([
  ["family", "binomial(link=probit)", "--family binomial --link probit."],
  ["family", 'Gamma(link = "log")', "--family gamma --link log."],
  ["family", "binomial('cloglog')", "--family binomial --link cloglog."],
  ["family", "glmmTMB::nbinom2()", "--family negative-binomial."],
  ["family", "truncated_poisson", '--family poisson --hurdle "~ 1".'],
  ["family", "zero_inflated_poisson", '--zero-inflation "~ 1".'],
  ["family", "quasipoisson", "Use --family nbinom1"],
  ["family", "quasibinomial()", "Use --family beta-binomial"],
  ["family", "constructor", "the choices are gaussian"],
  ["correlation", "corAR1", "Use --correlation ar1,"],
  ["correlation", "corCAR1", '--correlation "ar1(time)"'],
  ["correlation", "corCAR1(form = ~ day | id)", '--correlation "ar1(day)"'],
  ["weights", "varIdent(form = ~ 1 | Sex)", '--dispersion "~ factor(Sex)"'],
  ["weights", "varPower(form = ~ dose)", '--dispersion "~ log(dose)"'],
  ["weights", "varPower()", "--variance power"],
  ["coding", "contr.sum", "Use --coding sum."],
  ["random", "~ 1 | g", "go in the formula"],
])("the %s %s is answered with ours", (option, value, advice) => {
  expect(() => specify({ formula, [option]: value })).toThrow(advice);
});
