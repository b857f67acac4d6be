// The page's long computations. They run in a worker, so the page stays
// responsive.
import { fitRecord } from "../../batch/fit-record.js";
import type { FitRecord } from "../../batch/result.js";
import { sheetNames } from "../../data/formats/workbook.js";
import { checkFileSize } from "../../data/limits.js";
import type { ReadOptions } from "../../data/options.js";
import { readTable } from "../../data/read.js";
import { type PackedTable, Table } from "../../data/table.js";
import { diagnose } from "../../diagnostics/diagnose.js";
import { readDiagnoseOptions } from "../../diagnostics/engine/read-options.js";
import { plotDataOf } from "../../diagnostics/plot-data/index.js";
import type { Diagnosis } from "../../diagnostics/result.js";
import { InputError } from "../../errors.js";
import { estimateOf, fit } from "../../fit/fitted-model.js";
import { inferWithWorkers } from "../../fit/inference/bootstrap-task.js";
import { readResultOptions } from "../../fit/inference/options.js";
import type { FitOptions } from "../../model/options.js";
import type { OnProgress } from "../../parallel/work.js";
import {
  quadrature,
  type QuadratureOptions,
  type QuadratureResult,
} from "../../study/quadrature.js";
import { type ColumnSummary, summariseColumn } from "../data/summary.js";

export interface Contents {
  readonly table: PackedTable;
  readonly columns: readonly ColumnSummary[];
}

interface Analysis {
  readonly table: PackedTable;
  readonly model: object;
  readonly options: object;
}

export const JOBS = {
  async read(input: { file: File; options: ReadOptions }): Promise<Contents> {
    const table = await readTable(await bytesOf(input.file), input.options);
    const columns = table.names.map((name) => summariseColumn(table, name));
    return { table: table.pack(), columns };
  },

  async sheets(input: { file: File }): Promise<string[]> {
    return sheetNames(await bytesOf(input.file));
  },

  async fit(input: Analysis, onProgress: OnProgress): Promise<FitRecord> {
    const settings = readResultOptions(input.options, true);
    const model = fit(Table.unpack(input.table), input.model as FitOptions);
    const estimate = estimateOf(model);
    return {
      ...fitRecord(model, { ...settings, inference: false }),
      inference: await inferWithWorkers(estimate, settings, { onProgress }),
      plots: plotDataOf(estimate, settings.seed),
    };
  },

  diagnose(input: Analysis, onProgress: OnProgress): Promise<Diagnosis> {
    // The options are checked first, so that a mistake is reported without
    // waiting for the fit.
    readDiagnoseOptions(input.options);
    const model = fit(Table.unpack(input.table), input.model as FitOptions);
    return diagnose(model, { ...input.options, onProgress });
  },

  quadrature(
    { table, model, options }: Analysis,
    onProgress: OnProgress,
  ): Promise<QuadratureResult> {
    const all = { ...model, ...options, onProgress } as QuadratureOptions;
    return quadrature(Table.unpack(table), all);
  },
};

async function bytesOf(file: File): Promise<Uint8Array> {
  checkFileSize(file.size);
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch (cause) {
    throw new InputError(
      "The file could not be opened. It may be a folder, too large, or changed since it was chosen. Choose it again.",
      { cause },
    );
  }
}
