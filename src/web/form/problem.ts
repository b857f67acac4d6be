// Shows error messages, linked to the field or the position in a formula that
// needs correcting.
import type { Place } from "../../formula/syntax.js";
import type { Problem } from "../background/messages.js";
import { type Child, element, linkButton } from "../dom.js";

type TextField = HTMLInputElement | HTMLTextAreaElement;

const FLAG = /(--[a-z]+(?:-[a-z]+)*)/;
/**
 * Matches the text to highlight: a whole name or number, or else one character.
 */
const TOKEN = /^(?:`[^`]*`|[\p{L}\p{M}\p{N}._]+|.)/su;
const CONTEXT = 120;

/** Shows a problem in `target`, in place of what was there. */
export function showProblem(target: HTMLElement, problem: Problem): void {
  target.replaceChildren(boxOf(problem));
}

/** Opens the field of the first flag that a message names. */
export function revealNamedField(message: string): void {
  const field = fieldOf(FLAG.exec(message)?.[0]);
  if (field) reveal(field);
}

/**
 * Shows a problem under the field at fault, with the focus there, or else in
 * `fallback`. Returns the function that takes it away again.
 */
export function showProblemAtField(
  problem: Problem,
  fallback: HTMLElement,
): () => void {
  const { message, place } = problem;
  const box = boxOf(problem);
  const field = place ? selectPlace(place) : fieldOf(message.split(" ")[0]);
  if (field) {
    field.closest(".field")?.after(box);
    field.ariaInvalid = "true";
    reveal(field);
  } else {
    fallback.append(box);
  }
  box.scrollIntoView({ block: "nearest" });
  return () => {
    box.remove();
    if (field) field.ariaInvalid = null;
  };
}

function boxOf({ message, place }: Problem): HTMLElement {
  return element(
    "div",
    { className: "problem", role: "alert" },
    element("p", {}, ...withFlagLinks(message)),
    ...(place ? [marked(place)] : []),
  );
}

/** Each flag in a message becomes a link to its field, under the field's label. */
export function withFlagLinks(message: string): Child[] {
  return message.split(FLAG).map((piece) => linkToField(piece) ?? piece);
}

export function linkToField(flag: string): HTMLElement | undefined {
  const field = fieldOf(flag);
  return field && linkButton(labelOfFlag(flag), () => reveal(field));
}

export function labelOfFlag(flag: string): string {
  return fieldOf(flag)?.dataset.label ?? flag;
}

function fieldOf(flag: string | undefined): HTMLElement | undefined {
  const fields = document.querySelectorAll<HTMLElement>("[data-flag]");
  return [...fields].find(({ dataset }) => dataset.flag === flag);
}

function reveal(field: HTMLElement): void {
  const fold = field.closest("details");
  if (fold) fold.open = true;
  field.closest(".field")?.removeAttribute("hidden");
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

/**
 * Selects the faulty token in the field whose value, or one of whose lines, is
 * the source text.
 */
function selectPlace(place: Place): TextField | undefined {
  const { source, position } = place;
  const fields = document.querySelectorAll<TextField>(
    "form :is(input, textarea)[data-flag]",
  );
  const field = [...fields].find(({ value }) =>
    [value, ...value.split("\n")].some((text) => text.trim() === source),
  );
  if (!field) return undefined;
  const start = field.value.indexOf(source) + position;
  field.setSelectionRange(start, start + tokenAt(place).length);
  return field;
}
