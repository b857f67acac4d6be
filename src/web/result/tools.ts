// The page's own controls within a report, whose file has none.
import type { Finding } from "../../diagnostics/findings/result.js";
import { announce, download, element } from "../dom.js";
import { linkToField } from "../form/problem.js";
import { figurePng, figureSvg } from "./figure-files.js";

const COPIED_MILLISECONDS = 2000;

/** The page's style sheet reaches into the report through the attribute `part`. */
function withPart<Part extends HTMLElement>(part: string, created: Part): Part {
  created.part.value = part;
  return created;
}

function tool(
  text: string,
  ariaLabel: string,
  onclick: () => unknown,
): HTMLElement {
  return withPart(
    "tool",
    element("button", { type: "button", ariaLabel, onclick }, text),
  );
}

function toolbar(...tools: HTMLElement[]): HTMLElement {
  return withPart("tools", element("div", {}, ...tools));
}

/** `stem` starts the names of the files. */
export function addTools(report: ShadowRoot, stem: string): void {
  report.querySelectorAll("figure").forEach((figure, i) => {
    const [name, file] = [`figure ${i + 1}`, `${stem}-figure-${i + 1}`];
    const svg = (): Blob =>
      new Blob([figureSvg(figure)], { type: "image/svg+xml" });
    figure.querySelector("figcaption")?.append(
      toolbar(
        tool("SVG", `Download ${name} as SVG`, () =>
          download(`${file}.svg`, svg()),
        ),
        tool("PNG", `Download ${name} as PNG`, async () =>
          download(`${file}.png`, await figurePng(figure)),
        ),
      ),
    );
  });
  for (const table of report.querySelectorAll<HTMLElement>(".table")) {
    table.append(
      copier(
        "Copy table",
        table.ariaLabel,
        table.querySelector("table") as HTMLElement,
      ),
    );
  }
  for (const text of report.querySelectorAll("blockquote")) {
    text.after(copier("Copy paragraph", "For a paper", text));
  }
}

function copier(
  text: string,
  title: string | null,
  source: HTMLElement,
): HTMLElement {
  const button = tool(text, `${text}: ${title}`, async () => {
    const item = new ClipboardItem({
      "text/html": new Blob([source.outerHTML], { type: "text/html" }),
      "text/plain": new Blob([source.innerText], { type: "text/plain" }),
    });
    await copy(button, source, () => navigator.clipboard.write([item]));
  });
  return toolbar(button);
}

/** If the browser denies access to the clipboard, `source` is selected instead. */
export async function copy(
  button: HTMLElement,
  source: HTMLElement,
  write: () => Promise<void>,
): Promise<void> {
  const text = (button.dataset.text ??= button.textContent);
  try {
    await write();
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = text), COPIED_MILLISECONDS);
    announce("Copied.");
  } catch {
    source.hidden = false;
    getSelection()?.selectAllChildren(source);
    announce("It is selected, ready to copy.");
  }
}

/** Buttons take the place of the flags that would apply a repair or set an option. */
export function addRepairs(
  report: ShadowRoot,
  findings: readonly Finding[],
  onRepair: (change: object) => void,
): void {
  report.querySelectorAll(".finding .text").forEach((text, i) => {
    const { change } = findings[i];
    text.querySelector("pre")?.remove();
    if (!change) return;
    const isFirst = findings.slice(0, i).every((each) => !each.change);
    const label = `Apply this repair${isFirst ? "" : " and those above,"} and check again`;
    const onclick = (): void => onRepair(change);
    text.append(
      withPart("repair", element("button", { type: "button", onclick }, label)),
    );
  });
  for (const flag of report.querySelectorAll("code:has(> span)")) {
    const [name, ...value] = flag.textContent.split(" ");
    const link = linkToField(name);
    if (!link) continue;
    const setting = value.length > 0 ? `: ${value.join(" ")}` : "";
    flag.replaceWith(withPart("link", link), setting);
  }
}
