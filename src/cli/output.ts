// Results go to standard output; everything else goes to standard error.
import { FitError } from "../errors.js";
import type { Section } from "../report/content/blocks.js";
import { printable, printableJson } from "../report/text/characters.js";
import { asText } from "../report/text/layout.js";
import { causeOf } from "./files.js";

/** The reader has gone, as `head` does; there is nothing left to do or say. */
export class ClosedPipe extends Error {}

/** Resolves once the text is taken, so a slow reader holds the work back. */
export function print(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    quiet(process.stdout).write(text, (error) => {
      if (!error) resolve();
      else if ("code" in error && error.code === "EPIPE") {
        reject(new ClosedPipe());
      } else {
        reject(new FitError(`Cannot write the output: ${causeOf(error)}.`));
      }
    });
  });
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
