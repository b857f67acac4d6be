import { expect, it } from "vitest";
import { parametersOf } from "../../src/fit/result.js";
import { fit } from "../../src/index.js";
import { expectClose, relative } from "../support/close.js";
import { dataOf, peers } from "./peers.js";
import { pluck } from "./support.js";

it.each(
  peers.fits.map((known) => [known.peer, JSON.stringify(known.options), known]),
)("agrees with %s on %s", (peer, _, known) => {
  const model = fit(dataOf(known.data), known.options);
  const parameters = parametersOf(model);
  expect(model.converged).toBe(true);
  expectClose(model.logLik, known.logLik, 1e-3, "log-likelihood");
  expect(pluck(parameters, "name").sort()).toEqual(
    Object.keys(known.estimates).sort(),
  );
  expect(pluck(model.fixed, "name")).toEqual(Object.keys(known.errors));
  for (const { name, estimate, se } of parameters) {
    const tolerance = se === null ? 1e-6 : 0.01 * se;
    expectClose(estimate, known.estimates[name], tolerance, name);
  }
  // By ML, lmer and lme take the variances as known in the errors of β.
  if (peer.startsWith("lme") && model.method === "ml") return;
  expectClose(
    pluck(model.fixed, "se"),
    Object.values(known.errors),
    relative(2e-3),
    "standard errors",
  );
});
