import { estimateOf } from "../../src/fit/fitted-model.js";
import { refit } from "../../src/fit/estimate.js";
import { simulateResponse } from "../../src/model/simulate.js";
import { Random } from "../../src/numeric/random.js";
import { range } from "../../src/numeric/vector.js";

/** One test's examination on a fitted model, or why it is skipped. */
export function examinationOf(diagnostic, model, settings = {}) {
  const ml = estimateOf(model);
  const test = diagnostic.prepare(ml.model, settings);
  return test.skip ? test : test.examine({ ml, userFit: ml }, new Random(1));
}

/** Each test's large-sample p-values on responses drawn from the model itself. */
export function nullPValues(diagnostics, model, runs, settings = {}) {
  const parent = estimateOf(model);
  const fits = range(runs).map((run) => {
    const random = new Random(2, run);
    const response = simulateResponse(parent.model, parent.theta, random);
    const ml = refit(parent, response);
    return { ml, userFit: ml };
  });
  return diagnostics.map((diagnostic) => {
    const test = diagnostic.prepare(parent.model, settings);
    return fits
      .map((each, run) => test.examine(each, new Random(3, run)))
      .flatMap(({ references }) => references?.[0].p ?? []);
  });
}

/** The share of p-values below a level, in binomial standard errors from it. */
export function excessRejections(pValues, level) {
  const share = pValues.filter((p) => p < level).length / pValues.length;
  return (share - level) / Math.sqrt((level * (1 - level)) / pValues.length);
}
