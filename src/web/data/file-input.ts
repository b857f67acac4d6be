// The two ways in which a file arrives: by a dialog, or by a drop.
import { byId } from "../dom.js";

type Receiver = (file: File) => void;

export function onChoice(
  buttonId: string,
  inputId: string,
  receive: Receiver,
): void {
  const input = byId<HTMLInputElement>(inputId);
  byId(buttonId).onclick = () => input.click();
  input.onchange = () => {
    const file = input.files?.[0];
    // Without this, choosing the same file again after correcting it would do
    // nothing.
    input.value = "";
    if (file) receive(file);
  };
}

/**
 * Accepts a drop anywhere on the page, because the browser would otherwise open
 * a file dropped just outside the drop zone.
 */
export function onDrop(receive: Receiver): void {
  const mark = (over: boolean): boolean =>
    document.body.classList.toggle("dragging", over);
  document.ondragleave = () => mark(false);
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    mark(true);
  };
  document.ondrop = (event) => {
    mark(false);
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    receive(file);
  };
}

/** A JSON file may hold data, or a result, which has a numbered schema near its start or end. */
export async function isSavedResult(file: File): Promise<boolean> {
  if (!/\.json$/i.test(file.name)) return false;
  const ends = new Blob([file.slice(0, 1000), file.slice(-1000)]);
  return /"schema"\s*:\s*\d/.test(await ends.text().catch(() => ""));
}
