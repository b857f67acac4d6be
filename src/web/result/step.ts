// The last step: the report, its downloads, and a warning if it is out of date.
import type { Remedy } from "../../diagnostics/result.js";
import {
  htmlReport,
  type HtmlOptions,
  showReport,
} from "../../report/html/index.js";
import type { Result } from "../../report/result.js";
import { printableJson } from "../../report/text/characters.js";
import { announce, byId, download, element } from "../dom.js";

export interface Report {
  readonly result: Result;
  readonly context: HtmlOptions;
  /** The file name for downloads, without an extension. */
  readonly stem: string;
  /** The remedies that can be copied into the form. */
  readonly remedies: readonly Remedy[];
  /** If the report does not match the inputs on the page, says why. */
  mismatch(): string | undefined;
}

const COPIED_MILLISECONDS = 2000;

export class ResultStep {
  private report: Report | undefined;

  constructor(private readonly onRemedy: (change: object) => void) {}

  show(report: Report): void {
    const { result, context, stem } = report;
    showReport(byId("report"), result, context);
    this.report = report;
    byId("download-html").onclick = () =>
      save(`${stem}.html`, "text/html", htmlReport(result, context));
    byId("download-json").onclick = () =>
      save(`${stem}.json`, "application/json", `${printableJson(result, 2)}\n`);
    byId("copy-command").hidden = context.command === undefined;
    byId("copy-command").onclick = () => copy(context.command ?? "");
    byId("command").hidden = true;
    this.offerRemedies(report);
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

  private offerRemedies({ remedies }: Report): void {
    const buttons = remedies.map(({ label, change }) => {
      const onclick = (): void => this.onRemedy(change);
      return element("button", { type: "button", onclick }, label);
    });
    byId("remedy-buttons").replaceChildren(...buttons);
    byId("remedies").hidden = buttons.length === 0;
  }
}

function save(name: string, type: string, text: string): void {
  download(name, new Blob([text], { type }));
}

async function copy(command: string): Promise<void> {
  const button = byId("copy-command");
  try {
    await navigator.clipboard.writeText(command);
    button.textContent = "Copied";
    setTimeout(
      () => (button.textContent = "Copy command"),
      COPIED_MILLISECONDS,
    );
    announce("The command is copied.");
  } catch {
    // The browser may deny access to the clipboard, so the command is selected
    // for the user to copy.
    const shown = byId("command");
    shown.textContent = command;
    shown.hidden = false;
    getSelection()?.selectAllChildren(shown);
    announce("The command is selected, ready to copy.");
  }
}
