// Results go to standard output; everything else goes to standard error.
import { writeSync } from "node:fs";
import { FitError } from "../errors.js";
import type { Section } from "../report/content/blocks.js";
import { printable, printableJson } from "../report/text/characters.js";
import { asText } from "../report/text/layout.js";
import { causeOf } from "./files.js";

const STANDARD_OUTPUT = 1;

/** The reader has gone, as `head` does; there is nothing left to do or say. */
export class ClosedPipe extends Error {}

/** Resolves once the text is taken, so a slow reader holds the work back. */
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
  // Only the stream knows how to give a Windows console Unicode.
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
    quiet(process.stdout).write(bytes, (error) =>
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
export function tell(message: string): void {
  const lines = message.split("\n").map(printable);
  quiet(process.stderr).write(`${lines.join("\n")}\n`);
}

/** A stream without a listener would throw its errors past every handler. */
export function quiet(stream: NodeJS.WriteStream): NodeJS.WriteStream {
  if (stream.listenerCount("error") === 0) stream.on("error", () => undefined);
  return stream;
}
