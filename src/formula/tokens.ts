import { checkLimit } from "../data/limits.js";
import { errorAt, NAME, type Place } from "./syntax.js";

const MAX_CHARACTERS = 20_000;
/** This also bounds the depth of a long sum, and so of any recursion over it. */
const MAX_TOKENS = 2_000;

export interface Token extends Place {
  readonly kind: "number" | "name" | "text" | "symbol" | "end";
  readonly text: string;
}

const PATTERNS: readonly [Token["kind"], RegExp][] = [
  ["symbol", /\|\||&&|::|\*\*|[<>=!]=|%(?:in|\/)?%|[-+*/^:~|&!<>=(),]/y],
  ["number", /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?/y],
  ["name", new RegExp(NAME, "uy")],
  ["name", /`(?:[^`\\]|\\.)+`/y],
  ["text", /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/y],
];

/** Splits a formula into tokens, the last of which is its end. */
export function tokenize(source: string): Token[] {
  checkLimit("The formula", source.length, MAX_CHARACTERS, "characters");
  const tokens: Token[] = [];
  let position = 0;
  while (position < source.length) {
    if (source[position].trim() === "") {
      position++;
      continue;
    }
    const [kind, written] = match({ source, position });
    tokens.push({ kind, text: tokenText(written), source, position });
    position += written.length;
  }
  checkLimit("The formula", tokens.length, MAX_TOKENS, "names and symbols");
  tokens.push({ kind: "end", text: "", source, position });
  return tokens;
}

function match(place: Place): [Token["kind"], string] {
  const { source, position } = place;
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = position;
    if (pattern.test(source)) {
      return [kind, source.slice(position, pattern.lastIndex)];
    }
  }
  const [character] = source.slice(position);
  throw errorAt(place, describeUnexpected(character));
}

function describeUnexpected(character: string): string {
  if ("`\"'".includes(character)) return `This ${character} is never closed.`;
  if ("−–—“”‘’∼˜".includes(character)) {
    return `"${character}" is a typeset character; type the plain one.`;
  }
  return `Unexpected "${character}". Put a column name with such characters in backticks.`;
}

function tokenText(written: string): string {
  if (written === "**") return "^";
  if (!"`\"'".includes(written[0])) return written;
  return written.slice(1, -1).replace(/\\(.)/g, "$1");
}
