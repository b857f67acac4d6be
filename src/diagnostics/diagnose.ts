import { estimateContrast } from "../fit/inference/contrast.js";
import { estimateOf, type FittedModel } from "../fit/fitted-model.js";
import { inferWithWorkers } from "../fit/inference/bootstrap-task.js";
import { checkInference } from "../fit/inference/options.js";
import { rowTable } from "../fit/inference/rows.js";
import { naturalFit } from "../fit/inference/natural.js";
import { summarise } from "../fit/summary.js";
import { fitsOf, selectTests } from "./engine/selected-tests.js";
import { effectProfiles } from "./findings/effects.js";
import { fixedLeads } from "./findings/leads/fixed.js";
import { randomLeads } from "./findings/leads/index.js";
import type { DiagnoseOptions } from "./options.js";
import { overdispersionNotes } from "./findings/overdispersion-note.js";
import { readDiagnoseOptions } from "./engine/read-options.js";
import { tryRemedies } from "./findings/remedies/index.js";
import type { Diagnosis } from "./result.js";
import { runTests } from "./engine/run-tests.js";

/**
 * Tests the random and the fixed part of a fitted model, and gives a verdict on
 * each. P-values come from a parametric bootstrap, and tests that do not apply
 * are listed with the reason. If the random part is rejected, alternative
 * models are fitted as possible remedies.
 *
 * @param model - A model returned by `fit`.
 * @param options - The tests to run and their settings.
 * @returns The tests, the verdicts and any remedies, as plain data.
 * @throws InputError if an option is unknown or invalid.
 *
 * @example
 * ```ts
 * const model = fit(rows, {
 *   formula: "outcome ~ treatment * time + (1 | id)",
 *   family: "binomial",
 * });
 * const { verdict, tests } = await diagnose(model, { bootstrap: 199 });
 * console.log(verdict.random.message);
 * for (const { id, p } of tests) console.log(id, p);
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
    estimateContrast(userFit, natural, contrast),
  );
  const selection = selectTests(userFit.model, checked.settings, checked.tests);
  const fits = fitsOf(userFit);
  const outcome = await runTests(selection, fits, checked);

  const { tests, verdict } = outcome;
  const { random, fixed } = verdict;
  if (random.rejected) {
    random.leads = randomLeads(fits, tests, checked.settings);
  }
  if (fixed.rejected) fixed.leads = fixedLeads(tests);
  if (!random.rejected && checked.remedies) {
    random.notes.push(...overdispersionNotes(userFit));
  }
  const { remedies, notes } =
    random.rejected && checked.remedies
      ? await tryRemedies(userFit.model, random.leads, tests, checked)
      : { remedies: [], notes: [] };
  return {
    schema: 1,
    fit: summarise(userFit, natural),
    contrasts,
    ...(result.inference && {
      inference: await inferWithWorkers(userFit, result, checked),
    }),
    ...(result.rows && { rows: rowTable(userFit, result.seed) }),
    effects: effectProfiles(userFit),
    ...outcome,
    remedies,
    notes: [...outcome.notes, ...notes],
  };
}
