// The last step: a report, what can be taken away, and whether it is current.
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
  /** The name of its downloads, without an extension. */
  readonly stem: string;
  /** Those that can be put in the form. */
  readonly remedies: readonly Remedy[];
  /** Says why it is not about the inputs on the page, if it is not. */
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
    this.review();
  }

  /** Takes the reader to the report. */
  focus(): void {
    byId("result-title").focus({ preventScroll: true });
    byId("result").scrollIntoView();
  }

  /** Call it whenever an input has changed. */
  review(): void {
    const message = this.report?.mismatch() ?? "";
    const banner = byId("mismatch");
    // Put in again, it would be read aloud at every keystroke.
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
    // The clipboard can be withheld from a page; the user's own keys cannot.
    const shown = byId("command");
    shown.textContent = command;
    shown.hidden = false;
    getSelection()?.selectAllChildren(shown);
    announce("The command is selected, ready to copy.");
  }
}
