// Runs the built command, as a user does.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { inProject } from "./project.js";

const ROOT = inProject("");

/** Relative paths in `args` start at the project's root. */
export function start(args, { node = [], ...options } = {}) {
  return spawn(process.execPath, [...node, "dist/cli.js", ...args], {
    cwd: ROOT,
    ...options,
  });
}

/** How a started command ended, and what it printed. */
export async function finish(child) {
  const printed = { stdout: "", stderr: "" };
  for (const name of Object.keys(printed)) {
    child[name]
      ?.setEncoding("utf8")
      .on("data", (text) => (printed[name] += text));
  }
  const [status, signal] = await once(child, "close");
  return { status, signal, ...printed };
}

export function mixcheck(args, { input, ...options } = {}) {
  const child = start(args, options);
  // A command that refuses its flags never reads its input.
  child.stdin.on("error", () => undefined).end(input);
  return finish(child);
}

/** An empty folder, which is removed after the file's tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "mixcheck-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}
