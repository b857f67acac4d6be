/**
 * Compiles assembly/ into build/wasm.js, a module that holds the bytes as text.
 *
 * The compiler's options are in asconfig.json. The memory below `memoryBase`
 * holds the vector constants. Warning 112 is off because v128 values cross
 * between files, but never between Wasm and JavaScript. The text file must
 * end in .wast: a .wat is written in stack form, and parses into other code.
 */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { writeAtomically } from "./output.js";

const CONFIG = "asconfig.json";
const TARGET = "build/wasm.js";

/** Keeps the functions' names, for profilers. */
const PROFILING = Boolean(process.env.MIXCHECK_PROFILE);
const ARGUMENTS = ["--config", CONFIG, ...(PROFILING ? ["--debug"] : [])];

const read = (path: string): string => readFileSync(path, "utf8");

/** A hash of the sources and the compiler's options. */
function fingerprint(): string {
  const sources = readdirSync("assembly", { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join("assembly", name));
  const hash = createHash("sha256").update(ARGUMENTS.join(" "));
  for (const path of [CONFIG, ...sources.sort()]) hash.update(read(path));
  return hash.digest("hex");
}

async function compile(): Promise<string> {
  const { default: asc } = await import("assemblyscript/asc");
  const { poolConstants } = await import("./constant-pool.js");
  let text = "";
  const { error } = await asc.main(ARGUMENTS, {
    stderr: process.stderr,
    writeFile(_name, contents) {
      text = String(contents);
    },
  });
  if (error) throw error;
  const end: number = JSON.parse(read(CONFIG)).options.memoryBase;
  const bytes = poolConstants(text, { end, keepNames: PROFILING });
  return Buffer.from(bytes).toString("base64");
}

/** Runs in the project's root, and does nothing when the sources have not changed. */
export async function buildWasm(): Promise<void> {
  const heading = `// Compiled from assembly/ (${fingerprint()}).\n`;
  if (existsSync(TARGET) && read(TARGET).startsWith(heading)) return;
  writeAtomically(
    TARGET,
    `${heading}export const base64 = "${await compile()}";\n`,
  );
  writeAtomically("build/wasm.d.ts", "export declare const base64: string;\n");
}
