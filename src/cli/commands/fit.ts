import { fitRecord } from "../../batch/fit-record.js";
import type { FitRecord } from "../../batch/result.js";
import type { BatchOptions } from "../../batch/run.js";
import { estimateOf, fit, type FittedModel } from "../../fit/fitted-model.js";
import {
  readResultOptions,
  type ResultSettings,
} from "../../fit/inference/options.js";
import type { Section } from "../../report/content/blocks.js";
import { fitSections } from "../../report/content/fit.js";
import {
  BATCH_FLAGS,
  CONTRAST_FLAGS,
  INFERENCE_FLAGS,
  MODEL_FLAGS,
  POOL_FLAGS,
  REPLICATE_FLAGS,
} from "../../report/flags.js";
import { type Command, optionsOf } from "../command.js";
import { ABOUT_DATA, readData, READING } from "../data.js";
import {
  DETAILED_REPORT_FLAGS,
  refuseHtmlOfBatch,
  reporter,
  type ReportOptions,
} from "../report.js";
import { ROWS_FLAGS, RowsFile, type RowsOptions } from "../rows.js";

type Options = BatchOptions & RowsOptions & ReportOptions;

const RESULT_FLAGS = {
  ...CONTRAST_FLAGS,
  ...INFERENCE_FLAGS,
  ...REPLICATE_FLAGS,
};

export const command: Command<Options> = {
  operand: "DATA",
  description: `Fits a linear, generalized or nonlinear mixed model. ${ABOUT_DATA}`,
  required: ["formula"],
  flags: {
    Model: MODEL_FLAGS,
    Inference: RESULT_FLAGS,
    Batches: { ...BATCH_FLAGS, ...POOL_FLAGS },
    Output: { ...ROWS_FLAGS, ...DETAILED_REPORT_FLAGS },
    ...READING,
  },
  examples: [
    'mixcheck fit toenail.csv --formula "outcome ~ treatment * time + (1 | id)" --family binomial',
    'mixcheck fit sleep.xlsx --formula "Reaction ~ Days + (Days | Subject)" --method reml',
    'mixcheck fit oats.csv --formula "yield ~ variety * factor(nitro) + (1 | block/variety)" --method reml --means "nitro | variety"',
    'mixcheck fit owls.csv --formula "calls ~ food + offset(log(brood)) + (1 | nest)" --family nbinom1 --zero-inflation "~ 1"',
    'mixcheck fit wine.csv --formula "rating ~ temp + (1 | judge)" --family ordinal',
    'mixcheck fit soybean.csv --formula "weight ~ SSlogis(Time, Asym, xmid, scal)" --param "Asym ~ 1 + (1 | Plot)"',
    'mixcheck fit counts.csv --formula "~ dose + (1 | donor)" --family poisson --responses "gene*" --json',
  ],

  async run([path], options) {
    const rowsFile = new RowsFile(options, path);
    const asked = {
      inference: true,
      ...(optionsOf(RESULT_FLAGS, options) as object),
      rows: rowsFile.isWanted,
    };
    const settings = readResultOptions(asked, true);
    const isBatch = (options.by ?? options.responses) !== undefined;
    if (isBatch) refuseHtmlOfBatch(options);
    const report = reporter(options, [path]);
    const sectionsOf = (record: FitRecord): Section[] =>
      fitSections(record, { details: options.details });
    const data = await readData(path, options);
    const specified = optionsOf(MODEL_FLAGS, options);
    if (isBatch) {
      // Loaded here, so that a single fit starts without the worker pool.
      const { fitEach } = await import("../../batch/fit-each.js");
      const { printBatch } = await import("../batch.js");
      return printBatch(
        (batch) => fitEach(data, { ...specified, ...asked, ...batch }),
        sectionsOf,
        options,
        rowsFile,
      );
    }
    const model = fit(data, specified);
    const record =
      settings.replicates > 0
        ? await bootstrappedRecord(model, settings, options)
        : fitRecord(model, settings);
    if (options.html !== undefined) {
      const { plotDataOf } =
        await import("../../diagnostics/plot-data/index.js");
      record.plots = plotDataOf(estimateOf(model), settings.seed);
    }
    return rowsFile.saveAndShow(record, (rest) => report(rest, sectionsOf));
  },
};

/** The replicates are drawn in the worker pool, with a progress bar. */
async function bootstrappedRecord(
  model: FittedModel,
  settings: ResultSettings,
  { workers }: Options,
): Promise<FitRecord> {
  const { inferWithWorkers } =
    await import("../../fit/inference/bootstrap-task.js");
  const { withProgress } = await import("../progress.js");
  const inference = await withProgress((onProgress) =>
    inferWithWorkers(estimateOf(model), settings, { workers, onProgress }),
  );
  return { ...fitRecord(model, { ...settings, inference: false }), inference };
}
