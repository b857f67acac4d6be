// Finds the command that was asked for, and runs it.
import { InputError } from "../errors.js";
import { didYouMean } from "../wording.js";
import type { Command } from "./command.js";
import { COMMANDS } from "./commands/index.js";
import { overview } from "./help.js";
import { print } from "./output.js";
import { asksForHelp, fail, runCommand } from "./run.js";

/** The version in package.json, which the build inserts. */
declare const VERSION: string;

async function main([name, ...args]: string[]): Promise<void> {
  if (name === undefined) {
    throw new InputError(`A command is needed.\n\n${usage().trimEnd()}`);
  }
  if (name === "--version" || name === "-V") return print(`${VERSION}\n`);
  if (name === "help" && args.length > 0) return main([args[0], "--help"]);
  if (name === "help" || asksForHelp(name)) return print(usage());
  return runCommand(name, await load(name), args);
}

const LISTED = Object.keys(COMMANDS).filter((name) => COMMANDS[name][0]);

function usage(): string {
  return overview(LISTED.map((name) => [name, COMMANDS[name][0]]));
}

async function load(name: string): Promise<Command> {
  if (Object.hasOwn(COMMANDS, name)) return (await COMMANDS[name][1]()).command;
  throw new InputError(
    `"${name}" is not a command.` +
      (didYouMean(name, LISTED) || ` The commands are ${LISTED.join(", ")}.`),
  );
}

main(process.argv.slice(2)).catch(fail);
