// Makes users' text safe to print on a terminal, and measures its width.

/** Control characters, line separators and overrides of writing direction. */
// eslint-disable-next-line no-control-regex
const UNSAFE = /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;
const CONTROL_PICTURES = 0x2400;

/**
 * Replaces each character that could control a terminal with a harmless symbol.
 */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const point = character.charCodeAt(0);
    return point < 32
      ? String.fromCharCode(CONTROL_PICTURES + point)
      : "\ufffd";
  });
}

/** JSON with those characters escaped, which JSON.stringify does only in part. */
export function printableJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(UNSAFE, (character) =>
    character === "\n"
      ? character
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/**
 * The width of text in terminal columns: none for an accent, two for an
 * ideograph or emoji.
 */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const wide =
    /[\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{1f300}-\u{3fffd}]/gu;
  const visible = text.replace(/[\p{Mn}\p{Cf}]/gu, "");
  return visible.replace(wide, "  ").length;
}
