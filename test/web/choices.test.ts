import fc from "fast-check";
import { expect, test } from "vitest";
import { spell } from "../../src/formula/syntax.js";
import { buildModel } from "../../src/model/build.js";
import { choicesOf, formulaOf } from "../../src/web/model/choices.js";
import { exampleData } from "../support/data.js";

const toenail = exampleData("toenail");

function designOf(formula) {
  const [{ design }] = buildModel(toenail, { formula }).predictors;
  const random = design.random.map(({ group, names }) => [group, names]);
  return { fixed: design.fixed, offset: design.offset, random };
}

test.each([
  "month ~ treatment * time + (1 | id)",
  "log(month + 1) ~ 0 + factor(visit) + offset(time/2) + (time || id)",
  "month ~ (treatment + time + outcome)^2 - time:outcome + (0 + time | id)",
  "month ~ treatment/time + (time > 3) + (1 | id) + (1 | visit)",
  "month ~ poly(time, degree = 2) - 1 + (1 | treatment/id)",
])("the pickers rewrite %s as the same model", (formula) => {
  expect(designOf(formulaOf(choicesOf(formula)))).toEqual(designOf(formula));
});

test("any column's name survives the way to a formula and back", () => {
  const name = fc.string({ unit: "grapheme", minLength: 1 }).map(spell);
  const names = fc.uniqueArray(name, { minLength: 3, maxLength: 3 });
  const property = fc.property(names, ([response, term, cluster]) => {
    const terms = [[term]];
    const choices = {
      ...choicesOf(""),
      response,
      cluster,
      terms,
      slopes: terms,
    };
    expect(choicesOf(formulaOf(choices))).toEqual(choices);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
