import { waldContrast } from "../fit/inference/contrast.js";
import type { Estimate } from "../fit/estimate.js";
import { estimateOf, type FittedModel } from "../fit/fitted-model.js";
import { inferWithWorkers } from "../fit/inference/bootstrap-task.js";
import { applicableTo, checkInference } from "../fit/inference/options.js";
import { rowTable } from "../fit/inference/rows.js";
import { naturalFit } from "../fit/inference/natural.js";
import { summarise } from "../fit/summary.js";
import { workerNotes } from "../parallel/worker-group.js";
import { fitsOf, selectTests } from "./engine/selected-tests.js";
import { effectProfiles } from "./findings/effects.js";
import { findFaults } from "./findings/find.js";
import type { DiagnoseOptions } from "./options.js";
import { readDiagnoseOptions } from "./engine/read-options.js";
import { plotDataOf } from "./plot-data/index.js";
import type { Diagnosis } from "./result.js";
import { runTests } from "./engine/run-tests.js";

/**
 * Tests a fitted model, and gives a verdict on the whole and on each part.
 * P-values come from a parametric bootstrap, and tests that do not apply are
 * listed with the reason. If the model is rejected, `findings` name its faults
 * and say whether they matter, and `repaired.change` holds the options of `fit`
 * that repair it.
 *
 * @param model - A model returned by `fit`.
 * @param options - The tests to run and their settings.
 * @returns The tests, the verdicts and any findings, as plain data.
 * @throws InputError if an option is unknown or invalid.
 *
 * @example
 * ```ts
 * const formula = "outcome ~ treatment * time + (1 | id)";
 * const model = fit(rows, { formula, family: "binomial" });
 * const options = { bootstrap: 99 };
 * const { verdict, findings, repaired } = await diagnose(model, options);
 * console.log(verdict.overall.message);
 * for (const { message, impact } of findings) console.log(message, impact);
 * console.log(repaired?.change);
 * ```
 */
export async function diagnose(
  model: FittedModel,
  options: DiagnoseOptions = {},
): Promise<Diagnosis> {
  const userFit = estimateOf(model);
  const checked = readDiagnoseOptions(options);
  checked.signal?.throwIfAborted();
  const { result } = checked;
  checkInference(userFit.model, result);
  const natural = naturalFit(userFit);
  const contrasts = checked.contrasts.map((contrast) =>
    waldContrast(userFit, natural, contrast),
  );
  const selection = selectTests(userFit.model, checked.settings, checked.tests);
  const fits = fitsOf(userFit);
  const outcome = await runTests(selection, fits, checked);

  const { findings, repaired, repairedFits, remedies } = await findFaults(
    fits,
    outcome,
    checked,
  );
  const repairedFit = repairedFits?.userFit;
  const inferenceOf = async (
    fit: Estimate | undefined,
  ): Promise<Pick<Diagnosis, "inference">> => {
    if (!fit || !result.inference) return {};
    const settings = applicableTo(fit.model, result);
    return { inference: await inferWithWorkers(fit, settings, checked) };
  };
  return {
    schema: 1,
    fit: summarise(userFit, natural),
    contrasts,
    ...(await inferenceOf(userFit)),
    ...(result.rows && {
      rowTable: rowTable(userFit, result.seed, {
        outliers: findings.flatMap(({ rows }) => rows),
        repaired: repairedFit,
      }),
    }),
    effects: effectProfiles(userFit),
    ...outcome,
    findings,
    repaired: repaired && { ...repaired, ...(await inferenceOf(repairedFit)) },
    remedies,
    ...(checked.plots && {
      plots: plotDataOf(userFit, checked.seed, findings),
    }),
    notes: [...outcome.notes, ...workerNotes(checked.workers)],
  };
}
