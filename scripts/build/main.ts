/**
 * Builds dist/. With --no-types it skips the declarations and deletes nothing,
 * which is quick, and safe beside other builds and running tests.
 */
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { bundleBrowserLibrary } from "./browser-library.js";
import { bundleCommand, bundleForNode, bundleProgram } from "./bundle.js";
import { bundledLicences } from "./licences.js";
import { type Bundle, writeAtomically, writeBundle } from "./output.js";
import { bundlePage } from "./page.js";
import { copyForR } from "./r-package.js";
import { buildWasm } from "./wasm.js";

/** The library's entries. Each also needs its `exports` in package.json. */
const LIBRARY = {
  index: "src/index.ts",
  files: "src/files.ts",
  study: "src/study/index.ts",
  report: "src/report/index.ts",
};
const COMMAND = "src/cli";
const PAGE = "src/web";
const WORKER = "src/worker.ts";

const { values } = parseArgs({ options: { "no-types": { type: "boolean" } } });
const complete = !values["no-types"];

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));
await buildWasm();

const programs = Promise.all([
  bundleProgram({ worker: WORKER }, "dist"),
  bundleCommand(COMMAND, "dist"),
]).then((each) => each.flat());

const attempts = await Promise.allSettled<Bundle | Bundle[]>([
  bundleForNode(LIBRARY, "dist"),
  bundleBrowserLibrary(LIBRARY, "dist/browser", WORKER),
  programs,
  bundlePage(PAGE, "dist/mixcheck.html", WORKER),
]);

// One bundle's errors, which esbuild has printed, do not hold back the others.
const bundles = attempts.flatMap((attempt) =>
  attempt.status === "fulfilled" ? attempt.value : [],
);
const failures = attempts.flatMap((attempt) =>
  attempt.status === "rejected" ? [attempt.reason] : [],
);
for (const failure of failures) if (!failure.errors) throw failure;

if (complete) rmSync("dist", { recursive: true, force: true });
bundles.forEach(writeBundle);
writeAtomically("dist/third-party-licences.txt", bundledLicences(bundles));

if (failures.length > 0) {
  process.exitCode = 1;
} else {
  copyForR(await programs);
}
if (failures.length === 0 && complete) {
  const { writeDeclarations } = await import("./declarations.js");
  const typesAreValid = writeDeclarations(Object.values(LIBRARY), "dist/types");
  process.exitCode = typesAreValid ? 0 : 1;
}
