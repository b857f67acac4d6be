// Compiles assembly/ into build/wasm.js, a module that holds the bytes as text.
import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const target = join(root, "build", "wasm.js");

/** The memory below this address holds the vector constants. */
const POOL_END = 8192;
/** Keeps the functions' names, for profilers. */
const PROFILING = Boolean(process.env.MIXCHECK_PROFILE);

const OPTIONS = [
  ["--baseDir", root],
  ["--textFile", "kernels.wast"],
  ["--memoryBase", String(POOL_END)],
  ["--enable", "simd"],
  ["--runtime", "stub"],
  ["--optimizeLevel", "3"],
  ["--shrinkLevel", "0"],
  ["--use", "abort="],
  ["--noAssert"],
  // v128 values cross between files, never between Wasm and JavaScript.
  ["--disableWarning", "112"],
  PROFILING ? ["--debug"] : [],
].flat();

async function fingerprint() {
  const folder = join(root, "assembly");
  const names = await readdir(folder, { recursive: true });
  const hash = createHash("sha256").update(OPTIONS.join(" "));
  for (const name of names.filter((each) => each.endsWith(".ts")).sort()) {
    hash.update(await readFile(join(folder, name)));
  }
  return hash.digest("hex");
}

async function compile() {
  const { default: asc } = await import("assemblyscript/asc");
  const { poolConstants } = await import("./constant-pool.js");
  let text;
  const { error } = await asc.main(["assembly/index.ts", ...OPTIONS], {
    stderr: process.stderr,
    writeFile: (_name, contents) => (text = contents),
  });
  if (error) throw error;
  const bytes = poolConstants(text, { end: POOL_END, keepNames: PROFILING });
  return Buffer.from(bytes).toString("base64");
}

/** Does nothing when the sources have not changed. */
export async function buildWasm() {
  const heading = `// Compiled from assembly/ (${await fingerprint()}).\n`;
  const existing = await readFile(target, "utf8").catch(() => "");
  if (existing.startsWith(heading)) return;

  await mkdir(join(root, "build"), { recursive: true });
  const draft = `${target}.${process.pid}`;
  await writeFile(
    draft,
    `${heading}export const base64 = "${await compile()}";\n`,
  );
  await rename(draft, target);
  await writeFile(
    join(root, "build", "wasm.d.ts"),
    "export declare const base64: string;\n",
  );
}
