import { diagnoseEach } from "../../batch/diagnose-each.js";
import type { BatchOptions } from "../../batch/run.js";
import { CHECK_CODES } from "../../diagnostics/checks/catalog.js";
import { diagnose } from "../../diagnostics/diagnose.js";
import type { DiagnoseOptions } from "../../diagnostics/options.js";
import { TEST_IDS } from "../../diagnostics/engine/catalog.js";
import { readDiagnoseOptions } from "../../diagnostics/engine/read-options.js";
import { fit } from "../../fit/fitted-model.js";
import { commandLine } from "../../report/command-line.js";
import { diagnosisSections } from "../../report/content/diagnosis.js";
import {
  BATCH_FLAGS,
  CONTRAST_FLAGS,
  INFERENCE_FLAGS,
  MODEL_FLAGS,
  POOL_FLAGS,
  TEST_FLAGS,
} from "../../report/flags.js";
import { printBatch } from "../batch.js";
import { type Command, optionsOf } from "../command.js";
import { ABOUT_DATA, readData, READING } from "../data.js";
import { withProgress } from "../progress.js";
import {
  DETAILED_REPORT_FLAGS,
  refuseHtmlOfBatch,
  reporter,
  type ReportOptions,
} from "../report.js";
import { ROWS_FLAGS, RowsFile, type RowsOptions } from "../rows.js";

const RESULT_FLAGS = { ...CONTRAST_FLAGS, ...INFERENCE_FLAGS };
const DIAGNOSE_FLAGS = { ...TEST_FLAGS, ...RESULT_FLAGS, ...POOL_FLAGS };
const TESTS_FLAG = {
  ...TEST_FLAGS.tests,
  help: `${TEST_FLAGS.tests.help}. Tests: ${TEST_IDS.join(", ")}. Checks: ${CHECK_CODES.join(", ")}`,
};

export const command: Command<BatchOptions & ReportOptions & RowsOptions> = {
  operand: "DATA",
  description: `Fits a mixed model, tests it, and names and repairs its faults. ${ABOUT_DATA}`,
  required: ["formula"],
  flags: {
    Model: MODEL_FLAGS,
    Tests: { ...TEST_FLAGS, tests: TESTS_FLAG, ...POOL_FLAGS },
    Inference: RESULT_FLAGS,
    Batches: BATCH_FLAGS,
    Output: { ...ROWS_FLAGS, ...DETAILED_REPORT_FLAGS },
    ...READING,
  },
  examples: [
    'mixcheck diagnose toenail.csv --formula "outcome ~ treatment * time + (1 | id)" --family binomial --contrast "treatment + 12 * treatment:time"',
    'mixcheck diagnose sleep.csv --formula "Reaction ~ Days + (Days | Subject)" --tests gradient,cumulative-residual --bootstrap 2000',
  ],

  async run([path], options) {
    const rowsFile = new RowsFile(options, path);
    const asked = {
      ...(optionsOf(DIAGNOSE_FLAGS, options) as DiagnoseOptions),
      rows: rowsFile.isWanted,
    };
    // The flags are checked first, so that a mistake is reported without
    // waiting for the file and the fit.
    readDiagnoseOptions(asked);
    const isBatch = (options.by ?? options.responses) !== undefined;
    if (isBatch) refuseHtmlOfBatch(options);
    const { details } = options;
    const report = reporter(options, [path]);
    const data = await readData(path, options);
    const specified = optionsOf(MODEL_FLAGS, options);
    if (isBatch) {
      return printBatch(
        (batch) => diagnoseEach(data, { ...specified, ...asked, ...batch }),
        (result) => diagnosisSections(result, { details }),
        options,
        rowsFile,
      );
    }
    const model = fit(data, specified);
    // Text has no plots.
    const plots = options.json === true || options.html !== undefined;
    const diagnosis = await withProgress((onProgress) =>
      diagnose(model, { plots, ...asked, onProgress }),
    );
    // The suggested command writes no file, so that it cannot overwrite this one's.
    const kept = { ...options, html: undefined, rows: undefined };
    const commandOf = (change: object): string =>
      commandLine("diagnose", path, { ...kept, ...change });
    await rowsFile.saveAndShow(diagnosis, (rest) =>
      report(rest, (result) =>
        diagnosisSections(result, {
          details,
          commandOf: path === "-" ? undefined : commandOf,
        }),
      ),
    );
  },
};
