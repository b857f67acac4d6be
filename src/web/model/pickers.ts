// Menus and checkboxes that show a formula and rewrite it. They keep no state.
import { spell } from "../../formula/syntax.js";
import type { Contents } from "../background/jobs.js";
import { byId, element, fillMenu, hint } from "../dom.js";
import { chip } from "../form/controls.js";
import { type Choices, without } from "./choices.js";
import { type TermCheckbox, checkboxesFor } from "./checkboxes.js";

type OnPick = (choices: Choices) => void;

const ROLES = ["response", "cluster"] as const;

export function showPickers(
  choices: Choices,
  contents: Contents,
  onPick: OnPick,
): void {
  const entries = new Map([["", "Choose a column"]]);
  for (const { name } of contents.columns) entries.set(spell(name), name);
  for (const role of ROLES) {
    // The choice may be an expression, such as cbind(sick, well) or site/patient.
    const menu = fillMenu(role, entries, choices[role]);
    menu.onchange = () =>
      onPick({ ...without(choices, menu.value), [role]: menu.value });
  }
  const rows = Object.entries(checkboxesFor(choices, contents))
    .filter(([, checkboxes]) => checkboxes.length > 0)
    .map(([title, checkboxes]) => checkboxRow(title, checkboxes, onPick));
  keepingFocus(() => byId("terms").replaceChildren(...rows));
  setPaused(false);
}

/**
 * Disables the pickers, without changing them, while the formula is incomplete.
 */
export function setPaused(paused: boolean): void {
  const pickers = document.querySelectorAll<HTMLSelectElement>(
    "#response, #cluster, #terms fieldset",
  );
  for (const picker of pickers) picker.disabled = paused;
}

export function disablePickers(reason: string): void {
  for (const role of ROLES) {
    byId(role).replaceChildren(new Option("As in the formulas"));
  }
  byId("terms").replaceChildren(hint(reason));
  setPaused(true);
}

function checkboxRow(
  title: string,
  checkboxes: TermCheckbox[],
  onPick: OnPick,
): HTMLElement {
  const chips = checkboxes.map(({ label, checked, toggle }) => {
    const created = chip(`${title} ${label}`, label, checked);
    created.onchange = () => onPick(toggle());
    return created;
  });
  return element(
    "fieldset",
    {},
    element("legend", {}, title),
    element("div", { className: "chips" }, ...chips),
  );
}

/** The focus goes to the same checkbox, or to the one that took its place. */
function keepingFocus(redraw: () => void): void {
  const boxes = (): HTMLInputElement[] => [
    ...byId("terms").querySelectorAll("input"),
  ];
  const before = boxes();
  const index = before.findIndex((box) => box === document.activeElement);
  redraw();
  if (index < 0) return;
  const after = boxes();
  const same = after.find(({ value }) => value === before[index].value);
  (same ?? after[index] ?? after.at(-1))?.focus();
}
