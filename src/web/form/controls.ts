// Chooses the form control for a flag, and gives all controls one interface.
import { TEST_IDS } from "../../diagnostics/engine/catalog.js";
import type { Flag } from "../../report/flags.js";
import { element } from "../dom.js";
import { wordingOf } from "./wording.js";

export interface Control {
  readonly element: HTMLElement;
  /** Returns undefined if the option is left at its default. */
  read(): unknown;
  write(value: unknown): void;
}

const VERBATIM = { spellcheck: false, autocapitalize: "off" };

export function controlFor(name: string, flag: Flag): Control {
  const { choices } = wordingOf(name);
  if (name === "tests") return checkboxGroup(TEST_IDS);
  if (name === "formula") {
    return textControl(element("textarea", VERBATIM), String);
  }
  if (choices) return menu(choices);
  if (!flag.value) return toggle(flag.negated ?? false);
  if (flag.kind === "repeatable") {
    return textControl(element("textarea", { ...VERBATIM, rows: 1 }), linesOf);
  }
  if (flag.kind) {
    const inputMode = flag.kind === "integer" ? "numeric" : "decimal";
    return textControl(element("input", { inputMode }), numberOf);
  }
  return textControl(element("input", VERBATIM), String);
}

/** A checkbox drawn as a small labelled button. */
export function chip(
  value: string,
  label = value,
  checked = false,
): HTMLElement {
  const box = element("input", { type: "checkbox", value, checked });
  return element("label", { className: "chip" }, box, label);
}

function textControl(
  input: HTMLInputElement | HTMLTextAreaElement,
  convert: (text: string) => unknown,
): Control {
  return {
    element: input,
    read: () => (input.value.trim() ? convert(input.value.trim()) : undefined),
    write: (value) => (input.value = [value ?? []].flat().join("\n")),
  };
}

function linesOf(text: string): string[] {
  return text.split(/\s*\n\s*/);
}

/**
 * Text that is not a number is passed on unchanged, so that the library
 * reports it.
 */
function numberOf(text: string): number | string {
  return /^-?\d*\.?\d+$/.test(text) ? Number(text) : text;
}

function menu(choices: Record<string, string | undefined>): Control {
  const options = Object.entries(choices).map(
    ([value, label]) => new Option(label, value),
  );
  const select = element("select", {}, ...options);
  return {
    element: select,
    read: () => select.value || undefined,
    // The default is listed as the empty choice, not under its own name.
    write: (value) => (select.value = `${value}` in choices ? `${value}` : ""),
  };
}

function toggle(usual: boolean): Control {
  const box = element("input", { type: "checkbox", checked: usual });
  return {
    element: box,
    read: () => (box.checked === usual ? undefined : box.checked),
    write: (value) => (box.checked = Boolean(value ?? usual)),
  };
}

function checkboxGroup(values: readonly string[]): Control {
  const chips = values.map((value) => chip(value));
  const properties = { className: "chips", role: "group", tabIndex: -1 };
  const group = element("div", properties, ...chips);
  const boxes = [...group.querySelectorAll("input")];
  return {
    element: group,
    read() {
      const ticked = boxes.filter(({ checked }) => checked);
      return ticked.length > 0 ? ticked.map(({ value }) => value) : undefined;
    },
    write(value) {
      for (const box of boxes) box.checked = [value].flat().includes(box.value);
    },
  };
}
