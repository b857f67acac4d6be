// The first step: a file, read with the reading options and shown as read.
import { READ_FLAGS } from "../../report/flags.js";
import { counted } from "../../wording.js";
import type { Contents } from "../background/jobs.js";
import { JobRunner } from "../background/job-runner.js";
import { announce, byId, download, element, linkButton } from "../dom.js";
import { Fields, type Options } from "../form/fields.js";
import { revealNamedField, showProblem } from "../form/problem.js";
import { describeContents } from "./columns.js";
import { showSheets } from "./sheets.js";

export interface DataSet extends Contents {
  readonly file: File;
  readonly options: Options;
}

export class DataStep {
  /**
   * The data as read. It is undefined while a file is being read, and if
   * reading failed.
   */
  current: DataSet | undefined;
  /** Settles when the latest reading has ended. */
  reading: Promise<void> = Promise.resolve();
  /** The displayed file, whether or not it could be read. */
  file: File | undefined;
  private readonly jobs = new JobRunner();
  private readonly fields = new Fields(byId("reading"), READ_FLAGS);

  constructor(private readonly onRead: (data: DataSet | undefined) => void) {
    const reread = (): void => this.reread();
    const again = element(
      "button",
      { type: "button", onclick: reread },
      "Read again",
    );
    byId("reading").append(again);
    byId("reading").addEventListener("change", reread);
  }

  /**
   * The reading options now in the form, even if they have not been applied.
   */
  options(): Options {
    return this.fields.values();
  }

  open(file: File, credit?: string): void {
    // The options are reset, because those that suited one file could silently
    // misread another.
    if (file.name !== this.file?.name) {
      this.fields.set({});
      showSheets([], () => undefined);
      byId<HTMLDetailsElement>("reading").open = false;
    }
    this.file = file;
    const save = linkButton("Download the data", () =>
      download(file.name, file),
    );
    byId("credit").replaceChildren(...(credit ? [credit, " ", save] : []));
    byId("file-name").textContent = file.name;
    byId("columns").replaceChildren();
    byId("data").hidden = false;
    byId("file-title").focus();
    this.reread();
  }

  private reread(): void {
    if (this.file) this.reading = this.read(this.file, this.options());
  }

  private async read(file: File, options: Options): Promise<void> {
    this.current = undefined;
    byId("file-size").textContent = "Reading…";
    byId("data-problem").replaceChildren();
    const outcome = await this.jobs.run("read", { file, options });
    if (!outcome) return;
    if ("result" in outcome) {
      this.current = { ...outcome.result, file, options };
      show(this.current, (long) => {
        this.fields.set({ ...options, long });
        this.reread();
      });
    } else {
      byId("file-size").textContent = "could not be read";
      byId("columns").replaceChildren();
      showProblem(byId("data-problem"), outcome.problem);
    }
    this.onRead(this.current);
    const remarks =
      "result" in outcome ? outcome.result.table.notes : [outcome.problem];
    if (remarks.some(({ message }) => message.includes("--sheet"))) {
      await this.offerSheets(file);
    } else if ("problem" in outcome) {
      revealNamedField(outcome.problem.message);
    }
  }

  private async offerSheets(file: File): Promise<void> {
    const outcome = await this.jobs.run("sheets", { file });
    if (!outcome || "problem" in outcome) return;
    showSheets(outcome.result, (sheet) => {
      this.fields.set({ ...this.options(), sheet });
      this.reread();
    });
    if (!this.current) byId("sheet").focus();
  }
}

function show(data: DataSet, makeLong: (option: string) => void): void {
  const { file, table, columns } = data;
  const size = `${counted(table.rowCount, "row")}, ${counted(columns.length, "column")}`;
  byId("file-size").textContent = size;
  byId("columns").replaceChildren(...describeContents(data, makeLong));
  const noted =
    table.notes.length > 0 ||
    columns.some(({ stray, notes }) => stray || notes.length > 0);
  announce(`Read ${file.name}: ${size}${noted ? ", with notes" : ""}.`);
}
