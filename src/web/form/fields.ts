// Form fields made from the command's tables of flags, so that the two agree.
import { type Flag, flagOf } from "../../report/flags.js";
import { capitalised } from "../../wording.js";
import { element, hint } from "../dom.js";
import type { Applicable } from "../model/applicability.js";
import { type Control, controlFor } from "./controls.js";
import { wordingOf } from "./wording.js";

/**
 * Options by their names in the library, omitting those left at their defaults.
 */
export type Options = Readonly<Record<string, unknown>>;

/**
 * `label` overrides the usual label, for a flag that has another meaning
 * elsewhere.
 */
type Field = Flag & { readonly label?: string };

export class Fields {
  private readonly controls = new Map<string, Control>();
  /**
   * Lists the options that are set in a collapsed section's heading, so that
   * none is hidden.
   */
  private readonly optionsSummary = element("span", { className: "hint" });

  constructor(container: HTMLElement, flags: Record<string, Field>) {
    const summary = container.querySelector("summary");
    const fields = Object.entries(flags).map(([name, flag]) => {
      const control = controlFor(name, flag);
      this.controls.set(name, control);
      control.element.id = `${container.id}-${name}`;
      control.element.dataset.flag = flagOf(name);
      return labelled(control.element, name, flag);
    });
    const className = summary ? "fields" : "";
    container.append(element("div", { className }, ...fields));
    summary?.append(" ", this.optionsSummary);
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

  /** Hides the fields, and the choices of menus, that do not apply, unless they are set. */
  showOnly(applicable: Applicable): void {
    for (const [name, { element: control, read }] of this.controls) {
      const applies = applicable[name] ?? true;
      const value = read();
      (control.parentElement as HTMLElement).hidden =
        applies === false && value === undefined;
      for (const option of control.querySelectorAll("option")) {
        option.hidden =
          typeof applies === "object" &&
          !["", value, ...applies].includes(option.value);
      }
    }
  }

  private summarise(): void {
    this.optionsSummary.textContent = Object.entries(this.values())
      .map(([name, value]) => {
        const control = this.controls.get(name)?.element;
        const shown = control?.querySelector("option:checked")?.textContent;
        return `${control?.dataset.label}: ${shown ?? value}`;
      })
      .join(" · ");
  }
}

/** Adds a label and help to a control. */
function labelled(
  control: HTMLElement,
  name: string,
  flag: Field,
): HTMLElement {
  const { id } = control;
  const wording = wordingOf(name);
  const { help = flag.help } = wording;
  const label =
    flag.label ?? wording.label ?? flagOf(name).slice(2).replaceAll("-", " ");
  const title = element(
    "label",
    { id: `${id}-label`, htmlFor: id },
    asSentence(label),
  );
  const advice = hint(
    asSentence(help),
    flag.kind === "repeatable" ? ". One on each line." : "",
  );
  advice.id = `${id}-help`;
  control.setAttribute("aria-labelledby", title.id);
  control.setAttribute("aria-describedby", advice.id);
  control.dataset.label = title.textContent;
  return element("div", { className: "field" }, title, control, advice);
}

function asSentence(text: string): string {
  // A leading "auto (default)" is a value, to be typed as it stands.
  return /^\w+ \(default\)/.test(text) ? text : capitalised(text);
}
