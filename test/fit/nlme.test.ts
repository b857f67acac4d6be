import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { readDelimited } from "../../src/data/delimited.js";
import { fit } from "../../src/index.js";
import { expectClose, relative } from "../support/close.js";
import { inProject } from "../support/project.js";
import { pluck } from "./support.js";

const read = (path) => readFileSync(inProject(`test/${path}`));
const { fits } = JSON.parse(read("fit/fixtures/nlme.json").toString());

it.each(fits.map((known) => [JSON.stringify(known.options), known]))(
  "agrees with lme on %s",
  (_, known) => {
    const data = readDelimited(read(`data/published/${known.data}.csv`), {});
    const model = fit(data, known.options);
    expect(model.converged).toBe(true);
    expectClose(model.logLik, known.logLik, 1e-5, "log-likelihood");
    expectClose(pluck(model.fixed, "estimate"), known.fixed, 1e-3, "β");
    expectClose(
      model.random.map(({ covariance }) => covariance[0][0]),
      known.intercepts,
      relative(1e-3, 1),
      "variances",
    );
    expectClose(model.residual.ar1 ?? 0, known.ar1 ?? 0, 1e-4, "correlation");
    expectClose(model.predict().slice(0, 12), known.fitted, 2e-3, "fitted");
    // By ML, lme takes the variances as known in the errors of β.
    if (model.method === "ml") return;
    expectClose(pluck(model.fixed, "se"), known.errors, relative(1e-3), "s.e.");
  },
);
