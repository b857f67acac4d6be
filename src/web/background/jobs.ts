// The page's long computations. They run in a worker, so the page stays
// responsive.
import { checkFileSize } from "../../data/limits.js";
import type { ReadOptions } from "../../data/options.js";
import { readTable } from "../../data/read.js";
import { type PackedTable, Table } from "../../data/table.js";
import { diagnose } from "../../diagnostics/diagnose.js";
import { readDiagnoseOptions } from "../../diagnostics/engine/read-options.js";
import type { Diagnosis } from "../../diagnostics/result.js";
import { InputError } from "../../errors.js";
import { fit } from "../../fit/fitted-model.js";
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
