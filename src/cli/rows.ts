// Writes the file of `--rows FILE`.
import { appendFileSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../errors.js";
import type { RowColumn } from "../fit/inference/rows.js";
import { csvHeader, csvLines } from "../report/csv.js";
import type { Flags } from "../report/flags.js";
import { changeFile, refuseUnwritable, writeAtomically } from "./files.js";

export interface RowsOptions {
  rows?: string;
}

export const ROWS_FLAGS: Flags<RowsOptions> = {
  rows: {
    value: "FILE",
    help: "write each row's fitted value, residuals and outlier flag to this CSV file",
  },
};

interface WithRows {
  readonly by?: string;
  readonly rowTable?: RowColumn[];
}

/** The rows of one result or of a whole batch, which go to the file and are not printed. */
export class RowsFile {
  private readonly path: string | undefined;
  private started = false;

  /** Make it before the work, because it checks that the file can be written. */
  constructor(
    private readonly options: RowsOptions & {
      html?: string;
      responses?: unknown;
    },
    input: string,
  ) {
    const { rows, html } = options;
    this.path = rows;
    if (rows === undefined) return;
    if (rows === "-") throw new InputError("--rows needs the name of a file.");
    if (html !== undefined && resolve(html) === resolve(rows)) {
      throw new InputError("--rows and --html name the same file.");
    }
    refuseUnwritable(rows, [input]);
  }

  get isWanted(): boolean {
    return this.path !== undefined;
  }

  /** Saves a result's rows and shows the rest of it, even if the file cannot be written. */
  async saveAndShow<Result extends WithRows>(
    { rowTable, ...result }: Result,
    show: (result: Result) => Promise<void>,
  ): Promise<void> {
    try {
      if (rowTable) this.write(this.labelled(rowTable, result.by));
    } finally {
      await show(result as Result);
    }
  }

  /** In a batch, each line starts with its data set, and all responses share a column. */
  private labelled(columns: RowColumn[], by: string | undefined): RowColumn[] {
    if (by === undefined) return columns;
    const isResponse = ({ name }: RowColumn): boolean =>
      this.options.responses !== undefined && name === by;
    return [
      { name: "by", values: columns[0].values.map(() => by) },
      ...columns.map((column) =>
        isResponse(column) ? { ...column, name: "response" } : column,
      ),
    ];
  }

  private write(columns: readonly RowColumn[]): void {
    const { path, started } = this;
    if (path === undefined) return;
    this.started = true;
    if (!started) {
      return writeAtomically(path, csvHeader(columns) + csvLines(columns));
    }
    changeFile(path, () => appendFileSync(path, csvLines(columns)));
  }
}
