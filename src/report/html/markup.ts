// HTML in which text is escaped unless it was written in a template here.
import { printable } from "../text/characters.js";

/**
 * Trusted HTML. A value parsed from JSON cannot be an instance of this class,
 * so it is always escaped.
 */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | undefined | readonly Content[];

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
};

/**
 * A template that escapes its values, for use in an element or a double-quoted
 * attribute.
 */
export function markup(
  parts: TemplateStringsArray,
  ...values: Content[]
): Markup {
  return new Markup(String.raw({ raw: parts }, ...values.map(sourceOf)));
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join("");
  const text = printable(String(content ?? "").replace(/[\n\t]/g, " "));
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character]);
}
