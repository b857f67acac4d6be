import { InputError, isExpectedError } from "../errors.js";
import { parseArguments } from "./arguments.js";
import type { Command } from "./command.js";
import { commandHelp } from "./help.js";
import { ClosedPipe, print, printMessage } from "./output.js";

export function asksForHelp(arg: string): boolean {
  return arg === "--help" || arg === "-h";
}

export async function runCommand(
  name: string,
  command: Command,
  args: string[],
): Promise<void> {
  if (args.some(asksForHelp)) return print(commandHelp(name, command));
  const { operands, options } = parseArguments(args, command);
  return command.run(operands, options as never);
}

/** Reports an error and sets the exit code. Only a bug gets a stack trace. */
export function fail(error: unknown): void {
  if (error instanceof ClosedPipe) return;
  const expected = isExpectedError(error);
  const trace = error instanceof Error ? error.stack : String(error);
  printMessage(
    `mixcheck: ${expected ? error.message : `internal error: ${trace}`}`,
  );
  process.exitCode = error instanceof InputError ? 2 : 1;
}
