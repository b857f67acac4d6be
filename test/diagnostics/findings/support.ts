import { CHECK_CODES } from "../../../src/diagnostics/checks/catalog.js";
import { diagnose, fit } from "../../../src/index.js";

/** A diagnosis without the papers' tests, which take most of the time. */
export const byChecks = (data, options, more) =>
  diagnose(fit(data, options), {
    tests: CHECK_CODES,
    bootstrap: 99,
    workers: 1,
    inference: false,
    plots: false,
    ...more,
  });

export const namesOf = (findings) =>
  findings.map(({ code, term }) => (term ? `${code}:${term}` : code));
