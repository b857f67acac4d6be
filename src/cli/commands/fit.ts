import type { FitRecord } from "../../batch/result.js";
import type { BatchOptions } from "../../batch/run.js";
import { fit } from "../../fit/fitted-model.js";
import type { Section } from "../../report/content/blocks.js";
import { fitSections } from "../../report/content/fit.js";
import {
  BATCH_FLAGS,
  CONTRAST_FLAGS,
  MODEL_FLAGS,
  POOL_FLAGS,
} from "../../report/flags.js";
import { type Command, JSON_FLAGS, optionsOf } from "../command.js";
import { ABOUT_DATA, readData, READING } from "../data.js";
import { printResult } from "../output.js";

interface Options extends BatchOptions {
  contrast?: string[];
  json?: boolean;
}

export const command: Command<Options> = {
  operand: "DATA",
  description: `Fits a linear, generalized or nonlinear mixed model. ${ABOUT_DATA}`,
  required: ["formula"],
  flags: {
    Model: MODEL_FLAGS,
    Batches: { ...BATCH_FLAGS, ...POOL_FLAGS },
    Output: { ...CONTRAST_FLAGS, ...JSON_FLAGS },
    ...READING,
  },
  examples: [
    'mixcheck fit toenail.csv --formula "outcome ~ treatment * time + (1 | id)" --family binomial',
    'mixcheck fit sleep.xlsx --formula "Reaction ~ Days + (Days | Subject)" --method reml',
    'mixcheck fit owls.csv --formula "calls ~ food + offset(log(brood)) + (1 | nest)" --family nbinom1 --zero-inflation "~ 1"',
    'mixcheck fit wine.csv --formula "rating ~ temp + (1 | judge)" --family ordinal',
    'mixcheck fit soybean.csv --formula "weight ~ SSlogis(Time, Asym, xmid, scal)" --param "Asym ~ 1 + (1 | Plot)"',
    'mixcheck fit counts.csv --formula "~ dose + (1 | donor)" --family poisson --responses "gene*" --json',
  ],

  async run([path], options) {
    const { contrast = [] } = options;
    const data = await readData(path, options);
    const specified = optionsOf(MODEL_FLAGS, options);
    if ((options.by ?? options.responses) !== undefined) {
      // Loaded here, so that a single fit starts without the worker pool.
      const { fitEach } = await import("../../batch/fit-each.js");
      const { printBatch } = await import("../batch.js");
      return printBatch(
        (batch) => fitEach(data, { ...specified, contrast, ...batch }),
        sectionsOf,
        options,
      );
    }
    const model = fit(data, specified);
    const contrasts = contrast.map((sum) => model.contrast(sum));
    return printResult(
      { schema: 1, fit: model, contrasts },
      sectionsOf,
      options,
    );
  },
};

function sectionsOf({ fit, contrasts }: FitRecord): Section[] {
  return fitSections(fit, contrasts);
}
