// The menu of a workbook's sheets.
import { byId } from "../dom.js";

/** With fewer than two names, the menu is hidden. */
export function showSheets(
  names: readonly string[],
  onPick: (name: string) => void,
): void {
  const menu = byId<HTMLSelectElement>("sheet");
  menu.replaceChildren(
    new Option("Choose a sheet", ""),
    ...names.map((name) => new Option(name, name)),
  );
  menu.onchange = () => onPick(menu.value);
  byId("sheets").hidden = names.length < 2;
}
