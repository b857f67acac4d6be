import { copyFileSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { afterAll } from "vitest";
import { bundleBrowserLibrary } from "../../scripts/build/browser-library.js";
import { bundleForNode, bundleProgram } from "../../scripts/build/bundle.js";
import { writeBundle } from "../../scripts/build/output.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/**
 * Installs the package in a temporary project, with the real manifest and
 * bundling but with the test tasks for its library and worker.
 */
export async function installTestPackage() {
  const project = realpathSync(mkdtempSync(join(tmpdir(), "mixcheck-pool-")));
  afterAll(() => rmSync(project, { recursive: true }));
  const dist = join(project, "node_modules/mixcheck/dist");
  const entries = { index: here("fixtures/tasks.ts") };
  const worker = here("fixtures/worker.ts");
  const bundles = await Promise.all([
    bundleForNode(entries, dist),
    bundleProgram({ worker }, dist),
    bundleBrowserLibrary(entries, join(dist, "browser"), worker),
  ]);
  bundles.flat().forEach(writeBundle);
  copyFileSync(here("../../package.json"), join(dist, "../package.json"));
  const library = await import(pathToFileURL(join(dist, "index.js")).href);
  return { project, dist, library };
}
