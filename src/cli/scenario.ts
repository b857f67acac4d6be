import { InputError } from "../errors.js";
import type { Scenario } from "../study/scenario/schema.js";
import { readBytes } from "./files.js";

export const ABOUT_SCENARIO =
  "SCENARIO is a JSON file, or - for standard input; docs/studies.md has its format.";

/** The file's JSON, which the library then checks. */
export async function readScenario(path: string): Promise<Scenario> {
  const text = new TextDecoder().decode(await readBytes(path));
  try {
    return JSON.parse(text);
  } catch (cause) {
    const { message } = cause as SyntaxError;
    const reason = message.replace(/at position (\d+).*/, (_, position) => {
      return `in line ${text.slice(0, Number(position)).split("\n").length}`;
    });
    throw new InputError(`"${path}" is not JSON: ${reason}.`, { cause });
  }
}
