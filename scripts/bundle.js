/**
 * The package's bundles, built in memory. Each includes its dependencies:
 * loading one file is many times quicker than resolving and loading hundreds.
 */
import { readFileSync } from "node:fs";
import { build } from "esbuild";

const { version } = JSON.parse(
  readFileSync(new URL("../package.json", import.meta.url), "utf8"),
);

const COMMON = {
  bundle: true,
  format: "esm",
  target: "es2022",
  metafile: true,
  write: false,
  logLevel: "warning",
};

const NODE = {
  ...COMMON,
  platform: "node",
  mainFields: ["module", "main"],
  define: { VERSION: JSON.stringify(version) },
  // Bundled CommonJS packages still require Node's own modules.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
};

/** Entries share one copy of common code, and import() loads on demand. */
const SPLIT = { splitting: true, chunkNames: "chunks/[name]-[hash]" };

/** Less for Node to read at each start; names stay, for stack traces. */
const COMPACT = { minifyWhitespace: true, minifySyntax: true };

export function bundleForNode(entryPoints, outdir) {
  return build({ ...NODE, ...SPLIT, entryPoints, outdir });
}

/** A command or worker is split on its own, into as few files as it can be. */
export function bundleProgram(entryPoints, outdir) {
  return build({ ...NODE, ...SPLIT, ...COMPACT, entryPoints, outdir });
}

/** A browser bundle with the worker's source inside; `options` are esbuild's. */
export async function bundleForBrowsers(entryPoints, outdir, worker, options) {
  const browser = (source) => ({
    ...COMMON,
    platform: "browser",
    define: { WORKER_SOURCE: JSON.stringify(source) },
  });
  const { outputFiles } = await build({
    ...browser(""),
    entryPoints: [worker],
    format: "iife",
    minify: true,
  });
  return build({
    ...browser(outputFiles[0].text),
    ...SPLIT,
    entryPoints,
    outdir,
    ...options,
  });
}
