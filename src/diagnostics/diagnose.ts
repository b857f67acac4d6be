import { estimateContrast } from "../fit/inference/contrast.js";
import { estimateOf, type FittedModel } from "../fit/fitted-model.js";
import { naturalFit } from "../fit/inference/natural.js";
import { summarise } from "../fit/summary.js";
import { fitsOf, prepareBattery } from "./engine/battery.js";
import { effectProfiles } from "./findings/effects.js";
import { fixedLeads } from "./findings/leads/fixed.js";
import { randomLeads } from "./findings/leads/index.js";
import type { DiagnoseOptions } from "./options.js";
import { overdispersionNotes } from "./checks/response/overdispersion.js";
import { readPlan } from "./engine/plan.js";
import { tryRemedies } from "./findings/remedies/index.js";
import type { Diagnosis } from "./result.js";
import { runTests } from "./engine/testing.js";

/**
 * Tests the random and the fixed part of a fitted model, and gives a verdict on
 * each. If the random part is rejected, refits what might put it right.
 */
export async function diagnose(
  model: FittedModel,
  options: DiagnoseOptions = {},
): Promise<Diagnosis> {
  const own = estimateOf(model);
  const plan = readPlan(options);
  plan.signal?.throwIfAborted();
  const natural = naturalFit(own);
  const contrasts = plan.contrasts.map((contrast) =>
    estimateContrast(own, natural, contrast),
  );
  const battery = prepareBattery(own.model, plan.settings, plan.tests);
  const fits = fitsOf(own);
  const outcome = await runTests(battery, fits, plan);

  const { tests, verdict } = outcome;
  const { random, fixed } = verdict;
  if (random.rejected) random.leads = randomLeads(fits, tests, plan.settings);
  if (fixed.rejected) fixed.leads = fixedLeads(tests);
  if (!random.rejected && plan.remedies) {
    random.notes.push(...overdispersionNotes(own));
  }
  const { remedies, notes } =
    random.rejected && plan.remedies
      ? await tryRemedies(own.model, random.leads, tests, plan)
      : { remedies: [], notes: [] };
  return {
    schema: 1,
    fit: summarise(own, natural),
    contrasts,
    effects: effectProfiles(own),
    ...outcome,
    remedies,
    notes: [...outcome.notes, ...notes],
  };
}
