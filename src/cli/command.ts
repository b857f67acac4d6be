import type { Flags } from "../report/flags.js";

/**
 * One of mixcheck's commands. It throws InputError for a user's mistake. Ctrl-C
 * needs no handling, because it ends the process and the workers are its
 * threads.
 */
export interface Command<Options = never> {
  /** Its operand's name in the usage line. `FILE...` takes one or more. */
  readonly operand: string;
  readonly description: string;
  /** The options that must be given. */
  readonly required?: readonly string[];
  /** Its flags, under the headings of the help. */
  readonly flags: Readonly<Record<string, Flags>>;
  /** Whole command lines. */
  readonly examples: readonly string[];
  run(operands: readonly string[], options: Options): Promise<void>;
}

/** A command's flags, without their headings. */
export function flagsOf({ flags }: Command): Flags {
  return Object.assign({}, ...Object.values(flags));
}

export const JSON_FLAGS: Flags<{ json: boolean }> = {
  json: { help: "print JSON in place of text" },
};

/** Selects the options that appear in a table of flags. */
export function optionsOf<Options>(
  flags: Flags<Options>,
  options: object,
): Options {
  const isNamed = ([name]: [string, unknown]): boolean => name in flags;
  return Object.fromEntries(Object.entries(options).filter(isNamed)) as Options;
}
