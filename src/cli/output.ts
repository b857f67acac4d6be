// Results go to standard output; everything else goes to standard error.
import { writeSync } from "node:fs";
import { FitError } from "../errors.js";
import type { Section } from "../report/content/blocks.js";
import { printable, printableJson } from "../report/text/characters.js";
import { asText } from "../report/text/layout.js";
import { causeOf } from "./files.js";

const STANDARD_OUTPUT = 1;

/**
 * Thrown when the reader has closed the pipe, as `head` does. The command then
 * ends silently.
 */
export class ClosedPipe extends Error {}

/**
 * Resolves once the text has been written, so that a slow reader slows the work
 * down.
 */
export async function print(text: string): Promise<void> {
  try {
    const rest = writeDirectly(Buffer.from(text));
    if (rest.length > 0) await writeToStream(rest);
  } catch (cause) {
    if (codeOf(cause) === "EPIPE") throw new ClosedPipe();
    throw new FitError(`Cannot write the output: ${causeOf(cause)}.`, {
      cause,
    });
  }
}

/**
 * Returns what could not be written at once. Merely touching `process.stdout`
 * loads Node's streams and sockets, which takes longer than a small fit.
 */
function writeDirectly(bytes: Buffer): Buffer {
  // Only the stream writes Unicode correctly to a Windows console.
  if (process.platform === "win32") return bytes;
  try {
    return bytes.subarray(writeSync(STANDARD_OUTPUT, bytes));
  } catch (error) {
    if (codeOf(error) === "EAGAIN") return bytes;
    throw error;
  }
}

function writeToStream(bytes: Buffer): Promise<void> {
  return new Promise((resolve, reject) => {
    ignoreErrors(process.stdout).write(bytes, (error) =>
      error ? reject(error) : resolve(),
    );
  });
}

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

export function printJson(value: unknown): Promise<void> {
  return print(`${printableJson(value, 2)}\n`);
}

/** Prints a result as JSON with `--json`, and otherwise as a text report. */
export function printResult<Result>(
  result: Result,
  sectionsOf: (result: Result) => Section[],
  { json }: { json?: boolean },
): Promise<void> {
  return json ? printJson(result) : print(asText(sectionsOf(result)));
}

/** A message for the user, on standard error. */
export function printMessage(message: string): void {
  const lines = message.split("\n").map(printable);
  ignoreErrors(process.stderr).write(`${lines.join("\n")}\n`);
}

/**
 * Adds an error listener, without which a stream's errors would be uncaught
 * exceptions.
 */
export function ignoreErrors(stream: NodeJS.WriteStream): NodeJS.WriteStream {
  if (stream.listenerCount("error") === 0) stream.on("error", () => undefined);
  return stream;
}
