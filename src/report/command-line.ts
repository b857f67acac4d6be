// Options spelt as a user would type them in a POSIX shell.
import { shellWord } from "../wording.js";
import { flagOf, negationOf } from "./flags.js";

/** The whole command that runs on a file with these options. */
export function commandLine(
  command: string,
  path: string,
  options: object,
): string {
  // A leading dash would make the path a flag.
  const operand = shellWord(path.startsWith("-") ? `./${path}` : path);
  return `mixcheck ${command} ${operand} ${asFlags(options)}`.trimEnd();
}

/** `{ random: "mixture:2", hold: { a: 1 } }` is `--random mixture:2 --hold a=1`. */
export function asFlags(options: object): string {
  return Object.entries(options)
    .flatMap(([name, value]) => wordsOf(name, value))
    .join(" ");
}

function wordsOf(name: string, value: unknown): string[] {
  const flag = flagOf(name);
  if (value === undefined) return [];
  if (typeof value === "boolean") return [value ? flag : negationOf(name)];
  return valuesOf(name, value).flatMap((each) => [flag, shellWord(each)]);
}

/**
 * These options take one comma-separated value. Any other list repeats its
 * flag.
 */
const JOINED = ["tests", "points", "responses", "start", "hold"];

function valuesOf(name: string, value: unknown): string[] {
  if (typeof value !== "object" || value === null) return [String(value)];
  const items = Array.isArray(value)
    ? value.map(String)
    : Object.entries(value).map(([key, each]) => `${key}=${each}`);
  return JOINED.includes(name) && items.length > 0 ? [items.join(",")] : items;
}
