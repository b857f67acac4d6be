// The last step: the report, its downloads, and a warning if it is out of date.
import {
  htmlReport,
  type HtmlOptions,
  showReport,
} from "../../report/html/index.js";
import type { Result } from "../../report/result.js";
import { printableJson } from "../../report/text/characters.js";
import { byId, download, element } from "../dom.js";
import { ModelsTried } from "./models-tried.js";
import { addRepairs, addTools, copy } from "./tools.js";

export interface Report {
  readonly result: Result;
  readonly context: HtmlOptions;
  /** The file name for downloads, without an extension. */
  readonly stem: string;
  /** Applies a change to the report's model and checks again. A saved result has no model. */
  readonly repair?: (change: object) => void;
  /** If the report does not match the inputs on the page, says why. */
  mismatch(): string | undefined;
}

export class ResultStep {
  private report: Report | undefined;
  readonly tried = new ModelsTried();

  show(report: Report): void {
    const { result, context, stem, repair } = report;
    const root = showReport(byId("report"), result, context);
    addTools(root, stem);
    if (repair) {
      addRepairs(root, "findings" in result ? result.findings : [], repair);
    }
    this.report = report;
    byId("download-html").onclick = () =>
      save(`${stem}.html`, "text/html", htmlReport(result, context));
    byId("download-json").onclick = () =>
      save(`${stem}.json`, "application/json", `${printableJson(result, 2)}\n`);
    byId("copy-command").hidden = context.command === undefined;
    byId("copy-command").onclick = () =>
      copy(byId("copy-command"), byId("command"), () =>
        navigator.clipboard.writeText(context.command ?? ""),
      );
    byId("command").textContent = context.command ?? "";
    byId("command").hidden = true;
    this.tried.show(result);
    byId("result").hidden = false;
    this.checkIfCurrent();
  }

  /** Takes the reader to the report. */
  focus(): void {
    byId("result-title").focus({ preventScroll: true });
    byId("result").scrollIntoView();
  }

  /** Updates the out-of-date warning. Call it whenever an input has changed. */
  checkIfCurrent(): void {
    const message = this.report?.mismatch() ?? "";
    const banner = byId("mismatch");
    // Inserting the same warning again would make a screen reader repeat it at
    // every keystroke.
    if (banner.textContent === message) return;
    const warning = element("p", { className: "warning" }, message);
    banner.replaceChildren(...(message ? [warning] : []));
  }
}

function save(name: string, type: string, text: string): void {
  download(name, new Blob([text], { type }));
}
