// Pieces of R code.
import { tokenize } from "../../formula/tokens.js";
import type { CallInR } from "./request.js";

/** Arguments by name. One that is undefined is left out. */
export type Arguments = Readonly<Record<string, string | undefined>>;

export function callOf(
  name: string,
  unnamed: readonly string[],
  named: Arguments = {},
): string {
  const written = Object.entries(named).flatMap(([key, value]) =>
    value === undefined ? [] : `${key} = ${value}`,
  );
  return `${name}(${[...unnamed, ...written].join(", ")})`;
}

/** A formula or an expression of ours, as R can evaluate it on its own data. */
export function inR(text: string, { computed }: CallInR): string {
  const tokens = tokenize(text);
  const pieces = tokens.slice(0, -1).map((token, i) => {
    const next = tokens[i + 1];
    const written = text.slice(token.position, next.position);
    if (token.kind !== "name") return written;
    if (next.text === "(") {
      const bare = /^[bn]s$/.test(token.text) && tokens[i - 1]?.text !== "::";
      return bare ? `splines::${written}` : written;
    }
    if (!Object.hasOwn(computed, token.text)) return written;
    return computed[token.text] + written.slice(written.trimEnd().length);
  });
  return pieces.join("");
}
