// Messages that lead to their cure: to a flag's field, or a place in a formula.
import type { Place } from "../../formula/syntax.js";
import type { Problem } from "../background/messages.js";
import { type Child, element, linkButton } from "../dom.js";

type TextField = HTMLInputElement | HTMLTextAreaElement;

const FLAG = /(--[a-z]+(?:-[a-z]+)*)/;
/** What to mark at a place: a whole name or number, or else one character. */
const TOKEN = /^(?:`[^`]*`|[\p{L}\p{M}\p{N}._]+|.)/su;
const CONTEXT = 120;

/** Shows a problem, and takes the focus to the field that it is about. */
export function showProblem(
  target: HTMLElement,
  { message, place }: Problem,
): void {
  const text = element("p", {}, ...withFlagLinks(message));
  const box = element("div", { className: "problem" }, text);
  target.replaceChildren(box);
  if (place) {
    box.append(marked(place));
    select(place);
  } else {
    const field = fieldOf(FLAG.exec(message)?.[0]);
    if (field) reveal(field);
  }
}

/** Each flag in a message becomes a link to its field. */
export function withFlagLinks(message: string): Child[] {
  return message.split(FLAG).map((piece) => {
    const field = fieldOf(piece);
    return field ? linkButton(piece, () => reveal(field)) : piece;
  });
}

function fieldOf(flag: string | undefined): HTMLElement | undefined {
  const fields = document.querySelectorAll<HTMLElement>("[data-flag]");
  return [...fields].find(({ dataset }) => dataset.flag === flag);
}

function reveal(field: HTMLElement): void {
  const fold = field.closest("details");
  if (fold) fold.open = true;
  field.focus();
}

function tokenAt({ source, position }: Place): string {
  return TOKEN.exec(source.slice(position))?.[0] ?? "";
}

function marked(place: Place): HTMLElement {
  const { source, position } = place;
  const token = tokenAt(place);
  const end = position + token.length;
  return element(
    "pre",
    {},
    position > CONTEXT ? "…" : "",
    source.slice(Math.max(0, position - CONTEXT), position),
    element("mark", {}, token || "\u00a0"),
    source.slice(end, end + CONTEXT),
    source.length > end + CONTEXT ? "…" : "",
  );
}

/** The text may be a field's whole value, or one line of it. */
function select(place: Place): void {
  const { source, position } = place;
  const fields = document.querySelectorAll<TextField>(
    "form :is(input, textarea)[data-flag]",
  );
  const field = [...fields].find(({ value }) =>
    [value, ...value.split("\n")].some((text) => text.trim() === source),
  );
  if (!field) return;
  const start = field.value.indexOf(source) + position;
  reveal(field);
  field.setSelectionRange(start, start + tokenAt(place).length);
}
