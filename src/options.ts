// Checks that the options of every function share.
import { InputError } from "./errors.js";
import { adviceOnROption } from "./r-options.js";
import { didYouMean } from "./wording.js";

export function refuseUnknown(options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new InputError(
      `The options must be an object, with any of: ${known.join(", ")}.`,
    );
  }
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || known.includes(name)) continue;
    throw new InputError(
      `There is no option "${name}".${adviceOnROption(name, known) || didYouMean(name, known)}`,
    );
  }
}

export function requireBoolean(option: string, value: unknown): void {
  if (value !== undefined && typeof value !== "boolean") {
    throw new InputError(`The option ${option} must be true or false.`);
  }
}

/**
 * Checks that a value is one of the choices. The first choice is the default.
 */
export function oneOf<Choice extends string>(
  what: string,
  value: string | undefined,
  choices: readonly Choice[],
): Choice {
  const choice = choices.find((each) => each === (value ?? choices[0]));
  if (choice) return choice;
  throw new InputError(
    `"${value}" is not a ${what}; the choices are ${choices.join(", ")}.` +
      didYouMean(String(value), choices),
  );
}

/** `flag` is the option as the command spells it, without its dashes. */
export function requireWhole(
  flag: string,
  value: number,
  least: number,
  most = Infinity,
): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  const range =
    most < Infinity ? ` from ${least} to ${most}` : `, ${least} or more`;
  const given = typeof value === "number" ? value : JSON.stringify(value);
  throw new InputError(
    `--${flag} must be a whole number${range}, not ${given}.`,
  );
}
