// Keeps what has been measured, so that the next call need not measure it again.
import * as fs from "node:fs";

export const STORE = new URL("../../.calibration/", import.meta.url);

/** The value that is stored under a name, or else the one that `measure` gives. */
export async function stored<Value>(
  name: string,
  measure: () => Value | Promise<Value>,
): Promise<Value> {
  const file = new URL(`${name.replace(/\W+/g, "-")}.json`, STORE);
  if (!fs.existsSync(file)) {
    console.error(name);
    const text = JSON.stringify(await measure());
    fs.mkdirSync(STORE, { recursive: true });
    fs.writeFileSync(file, text);
  }
  return JSON.parse(fs.readFileSync(file, "utf8"));
}
