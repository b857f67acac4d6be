import { parseArgs } from "node:util";
import { InputError } from "../errors.js";
import { adviceOnROption } from "../r-options.js";
import { asFlags } from "../report/command-line.js";
import { type Flag, flagOf, type Flags, spellingOf } from "../report/flags.js";
import { didYouMean } from "../wording.js";
import { type Command, flagsOf } from "./command.js";

type Options = Record<string, unknown>;

/** A flag as it was typed. */
interface Token {
  readonly rawName: string;
  readonly value?: string | undefined;
  readonly inlineValue?: boolean | undefined;
}

export function parseArguments(
  args: string[],
  command: Command,
): { operands: string[]; options: Options } {
  const flags = flagsOf(command);
  const valued = Object.keys(flags).filter((name) => flags[name].value);
  const { tokens, positionals } = parseArgs({
    args,
    options: Object.fromEntries(
      valued.map((name) => [flagOf(name).slice(2), { type: "string" }]),
    ),
    // Strict mode would refuse `--missing -99`, and does not suggest spellings.
    strict: false,
    tokens: true,
  });
  const options: Options = {};
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const name = optionFor(token.rawName, flags);
    options[name] = valueOf(token, flags[name], options[name]);
  }
  checkOperands(positionals, command.operand);
  for (const name of command.required ?? []) {
    if (name in options) continue;
    throw new InputError(`${flagOf(name)} is needed: ${flags[name].help}.`);
  }
  return { operands: positionals, options };
}

function optionFor(typed: string, flags: Flags): string {
  const names = Object.keys(flags);
  const spellings = names.map((name) => spellingOf(name, flags[name]));
  const name = names.find((each, i) =>
    [spellings[i], flagOf(each)].includes(typed),
  );
  if (name) return name;
  throw new InputError(
    `This command has no flag ${typed}.` +
      (adviceOnROption(typed, names, (option, value) =>
        asFlags({ [option]: value }),
      ) ||
        didYouMean(typed, spellings) ||
        " --help lists its flags."),
  );
}

function valueOf(token: Token, flag: Flag, earlier: unknown): unknown {
  const { rawName, value, inlineValue } = token;
  if (!flag.value) {
    if (value === undefined) return !rawName.startsWith("--no-");
    throw new InputError(`${rawName} takes no value.`);
  }
  if (value === undefined || (!inlineValue && /^--[a-z]/.test(value))) {
    throw new InputError(`${rawName} needs a value: ${flag.help}.`);
  }
  if (flag.kind === "repeatable") return [earlier ?? [], value].flat();
  if (earlier !== undefined) throw new InputError(`${rawName} is given twice.`);
  if (flag.kind === "number") {
    if (value.trim() && Number.isFinite(Number(value))) return Number(value);
    throw new InputError(`${rawName} must be a number, not "${value}".`);
  }
  if (flag.kind !== "integer") return value;
  if (value.trim() && Number.isSafeInteger(Number(value))) return Number(value);
  throw new InputError(`${rawName} must be a whole number, not "${value}".`);
}

function checkOperands(operands: readonly string[], name: string): void {
  if (operands.length === 0) {
    throw new InputError(`A file is needed as ${name}. --help has examples.`);
  }
  if (operands.length > 1 && !name.endsWith("...")) {
    throw new InputError(
      `Only one file can be ${name}, but "${operands[0]}" and "${operands[1]}" are both given. ` +
        "A formula follows --formula, and a value with spaces needs quotes.",
    );
  }
}
