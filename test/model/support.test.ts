// What cannot be fitted is refused before any fitting starts.
import { expect, it } from "vitest";
import { toTable } from "../../src/data/table.js";
import { InputError } from "../../src/errors.js";
import { buildModel } from "../../src/model/build.js";
import { range } from "../../src/numeric/vector.js";
import { simulatedRows } from "../fit/support.js";

const table = toTable(
  simulatedRows({ clusters: 30, size: 24 }).map((row, id) => ({ ...row, id })),
);
const counts = (terms, more) => ({
  formula: `count ~ ${terms}`,
  family: "poisson",
  ...more,
});
const level = (terms, more) => ({ formula: `level ~ ${terms}`, ...more });
const binary = (terms, more) => ({
  formula: `binary ~ ${terms}`,
  family: "binomial",
  ...more,
});
const ONE = "(1 | g)";
const CROSSED = "(1 | g) + (1 | h)";

function expectRefusal(options, message, data = table) {
  const attempt = () => buildModel(data, options);
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
}

it.each([
  [counts(ONE, { points: 501 }), /1 to 500/],
  [counts("(t + x + u | g)", { points: 23 }), /limit of 250000 nodes/],
  [counts("(factor(visit) || g)"), /25 random effects.*limit is 20/],
  [level("(poly(x, 10) || g)", { variance: "power" }), /limit is 10/],
  [counts("factor(id) + (1 | g)"), /more than 500 columns/],
  [
    counts("factor(id %% 290) + (factor(visit %% 20) | g) + (1 | h)"),
    /501 parameters; the limit is 500/,
  ],
  [counts(ONE, { random: "mixture:7" }), /1 to 6 components/],
  [counts(ONE, { random: "snp:3" }), /1 or 2/],
  [counts("(t + x + u + v | g)", { random: "snp:1" }), /at most 4/],
  [counts(ONE, { random: "t:2" }), /above 2/],
])("states the limit that %j passes", (options, message) =>
  expectRefusal(options, message),
);

it("states the largest cluster with correlated errors", () => {
  const y = range(20_002);
  const data = toTable({ level: y, g: y.map((i) => Number(i > 0)) });
  expectRefusal(level(ONE, { correlation: "ar1" }), /at most 20000 rows/, data);
});

it.each([
  [{}, /A formula is needed/],
  [{ formula: "~ t + (1 | g)" }, /needs a response/],
  [level("t"), /no random effect/],
  [level(ONE, { famly: "gamma" }), /"famly".*"family"/],
  [level(ONE, { family: "poison" }), /"poisson"\?/],
  [counts(ONE, { link: "logit" }), /link for the poisson family/],
  [counts(ONE, { points: 2.5 }), /whole number/],
  [counts(ONE, { random: "mixture" }), /mixture:K/],
  [counts(ONE, { random: "snp:1", points: 1 }), /3 or more/],
  [counts(ONE, { method: "reml" }), /linear Gaussian/],
  [counts(ONE, { method: "hl1" }), /binomial/],
  [counts(ONE, { correlation: "ar1" }), /--family gaussian/],
  [binary("(t | g)", { method: "hl2" }), /hl1/],
  [binary(ONE, { method: "hl1", points: 5 }), /takes no --points/],
  [level(ONE, { method: "reml", random: "t:4" }), /normal random effects/],
  [counts(CROSSED, { points: 5 }), /single grouping factor/],
  [counts(CROSSED, { random: "t:4" }), /single grouping factor/],
  [counts(CROSSED, { randomVariance: "~ w" }), /single grouping factor/],
  [level(CROSSED, { correlation: "ar1" }), /needs nested factors/],
  [level("(1 | id)"), /own level of "id"/],
  [level("(factor(t) | g)"), /"g" has a random effect of its own/],
  [level("(1 | g) + (t | g)"), /already varies/],
  [level("(t + I(2 * t) | g)"), /"I\(2 \* t\)" by "g"/],
  [level(ONE, { randomVariance: "~ t" }), /"t" changes in row 2/],
  [level(ONE, { hold: { "var(residal)": 1 } }), /"var\(residual\)"\?/],
  [level(ONE, { hold: "var(residual)=0" }), /outside its range/],
  [level(ONE, { hold: "var((Intercept) | g)=-1" }), /0 or more/],
  [
    level("(t | g)", {
      hold: "var((Intercept) | g)=1,var(t | g)=1,cov((Intercept), t | g)=2",
    }),
    /held/,
  ],
])("refuses %j", (options, message) => expectRefusal(options, message));
