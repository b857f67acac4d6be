import { cpSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import type { Bundle } from "./output.js";

const FOLDER = "r/inst/command";

/** Copies the built command into the R package, which is then complete by itself. */
export function copyForR(programs: readonly Bundle[]): void {
  const built = programs
    .flatMap(({ outputFiles }) => outputFiles)
    .map(({ path }) => relative(".", path))
    // The package does not run `fit`, whose cached script is a third of the size.
    .filter((path) => !path.includes("fit-script"));
  rmSync(FOLDER, { recursive: true, force: true });
  for (const path of [
    ...built,
    "dist/third-party-licences.txt",
    "package.json",
  ]) {
    cpSync(path, join(FOLDER, path));
  }
}
