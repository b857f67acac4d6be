import { InputError, isForeseen } from "../errors.js";
import { parseArguments } from "./arguments.js";
import type { Command } from "./command.js";
import { commandHelp } from "./help.js";
import { ClosedPipe, print, tell } from "./output.js";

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

/** Says what went wrong. Only a fault of mixcheck's own gets a stack trace. */
export function fail(error: unknown): void {
  if (error instanceof ClosedPipe) return;
  const foreseen = isForeseen(error);
  const trace = error instanceof Error ? error.stack : String(error);
  tell(`mixcheck: ${foreseen ? error.message : `internal error: ${trace}`}`);
  process.exitCode = error instanceof InputError ? 2 : 1;
}
