import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { readDelimited } from "../../../src/data/delimited.js";
import { parametersOf } from "../../../src/fit/result.js";
import { fit } from "../../../src/index.js";
import { expectClose, relative } from "../../support/close.js";
import { codesOf, pluck } from "../support.js";

const fixture = (name) =>
  readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const rows = readDelimited(fixture("rows.csv"), {});
const known = JSON.parse(fixture("families.json").toString());

it.each(known.map((each) => [each.by, JSON.stringify(each.options), each]))(
  "agrees with R's fit by %s of %s",
  (_by, _options, { options, logLik, estimates, se }) => {
    const model = fit(rows, options);
    const parameters = parametersOf(model);
    expect(codesOf(model)).toEqual(model.singular ? ["singular"] : []);
    expectClose(model.logLik, logLik, 2e-4, "log-likelihood");
    expect(pluck(parameters, "name").sort()).toEqual(
      Object.keys(estimates).sort(),
    );
    for (const { name, estimate, se } of parameters) {
      expectClose(
        estimate,
        estimates[name],
        se === null ? 1e-6 : 0.01 * se,
        name,
      );
    }
    if (se) expectClose(model.fixed.at(-1).se, se, relative(2e-3), "s.e. of x");
  },
);
