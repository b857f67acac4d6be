import { FitError, InputError } from "../errors.js";
import { didYouMean } from "../suggest.js";
import { parseArguments } from "./arguments.js";
import type { Command } from "./command.js";
import { COMMANDS } from "./commands/index.js";
import { commandHelp, overview } from "./help.js";
import { ClosedPipe, print, tell } from "./output.js";

/** That of package.json, which scripts/bundle.js puts in place. */
declare const VERSION: string;

const HELP = ["--help", "-h"];

async function main([name, ...args]: string[]): Promise<void> {
  if (name === undefined) {
    throw new InputError(`A command is needed.\n\n${usage().trimEnd()}`);
  }
  if (name === "--version" || name === "-V") return print(`${VERSION}\n`);
  if (name === "help" && args.length > 0) return main([args[0], "--help"]);
  if (name === "help" || HELP.includes(name)) return print(usage());
  const command = await load(name);
  if (args.some((arg) => HELP.includes(arg))) {
    return print(commandHelp(name, command));
  }
  const { operands, options } = parseArguments(args, command);
  return command.run(operands, options as never);
}

function usage(): string {
  return overview(
    Object.entries(COMMANDS).map(([name, [summary]]) => [name, summary]),
  );
}

async function load(name: string): Promise<Command> {
  const names = Object.keys(COMMANDS);
  if (names.includes(name)) return (await COMMANDS[name][1]()).command;
  throw new InputError(
    `"${name}" is not a command.` +
      (didYouMean(name, names) || ` The commands are ${names.join(", ")}.`),
  );
}

/** Says what went wrong. Only a fault of mixcheck's own gets a stack trace. */
function fail(error: unknown): void {
  if (error instanceof ClosedPipe) return;
  const foreseen = error instanceof InputError || error instanceof FitError;
  const trace = error instanceof Error ? error.stack : String(error);
  tell(`mixcheck: ${foreseen ? error.message : `internal error: ${trace}`}`);
  process.exitCode = error instanceof InputError ? 2 : 1;
}

main(process.argv.slice(2)).catch(fail);
