// Form fields made from the command's tables of flags, so that the two agree.
import { type Flag, flagOf } from "../../report/flags.js";
import { element, hint } from "../dom.js";
import { type Control, controlFor } from "./controls.js";
import { wordingOf } from "./wording.js";

/** By the library's names, without those left to their defaults. */
export type Options = Readonly<Record<string, unknown>>;

/** A label here is for a flag that has another meaning elsewhere. */
type Field = Flag & { readonly label?: string };

export class Fields {
  private readonly controls = new Map<string, Control>();
  /** In a fold's summary, the options that are set, so that none is hidden. */
  private readonly digest = element("span", { className: "hint" });

  constructor(container: HTMLElement, flags: Record<string, Field>) {
    const summary = container.querySelector("summary");
    const fields = Object.entries(flags).map(([name, flag]) => {
      const control = controlFor(name, flag);
      this.controls.set(name, control);
      control.element.id = `${container.id}-${name}`;
      control.element.dataset.flag = flagOf(name);
      return labelled(control.element, name, flag, summary !== null);
    });
    const className = summary ? "fields" : "";
    container.append(element("div", { className }, ...fields));
    summary?.append(" ", this.digest);
    container.addEventListener("input", () => this.summarise());
  }

  values(): Options {
    const all = [...this.controls].map(([name, { read }]) => [name, read()]);
    return Object.fromEntries(all.filter(([, value]) => value !== undefined));
  }

  /** Fields that `options` does not name go back to their defaults. */
  set(options: object): void {
    const given = new Map(Object.entries(options));
    for (const [name, { write }] of this.controls) write(given.get(name));
    this.summarise();
  }

  private summarise(): void {
    this.digest.textContent = Object.entries(this.values())
      .map(([name, value]) => `${name}: ${value}`)
      .join(" · ");
  }
}

/** A folded field also shows its flag, by which messages name it. */
function labelled(
  control: HTMLElement,
  name: string,
  flag: Field,
  folded: boolean,
): HTMLElement {
  const { id } = control;
  const wording = wordingOf(name);
  const { help = flag.help } = wording;
  const label =
    flag.label ?? wording.label ?? flagOf(name).slice(2).replaceAll("-", " ");
  const title = element(
    "label",
    { id: `${id}-label`, htmlFor: id },
    capitalised(label),
  );
  const advice = hint(
    capitalised(help),
    flag.kind === "repeatable" ? ". One on each line." : "",
  );
  advice.id = `${id}-help`;
  control.setAttribute("aria-labelledby", title.id);
  control.setAttribute("aria-describedby", advice.id);
  const spelling =
    folded && flag.value ? [element("code", {}, flagOf(name))] : [];
  return element(
    "div",
    { className: "field" },
    title,
    ...spelling,
    control,
    advice,
  );
}

function capitalised(text: string): string {
  // A leading "auto (default)" is a value, to be typed as it stands.
  if (/^\w+ \(default\)/.test(text)) return text;
  return text.charAt(0).toUpperCase() + text.slice(1);
}
