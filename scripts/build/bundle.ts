/**
 * The package's bundles, built in memory. Each includes its dependencies:
 * loading one file is many times quicker than resolving and loading hundreds.
 */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type BuildOptions, type Metafile } from "esbuild";
import { codeCacheOf } from "./code-cache.js";
import { jstatParts } from "./jstat.js";
import type { Bundle } from "./output.js";

export type EntryPoints = BuildOptions["entryPoints"];
/** Values that replace global names in the source. */
type Constants = Record<string, unknown>;

const pathOf = (name: string): string =>
  fileURLToPath(new URL(name, import.meta.url));
const { version } = JSON.parse(
  readFileSync(pathOf("../../package.json"), "utf8"),
);

const COMMON = {
  bundle: true,
  format: "esm",
  target: "es2022",
  metafile: true,
  write: false,
  logLevel: "warning",
  plugins: [jstatParts],
  // Its published entry is CommonJS, from which nothing unused can be dropped.
  alias: { "ml-matrix": pathOf("../../node_modules/ml-matrix/src/index.js") },
} satisfies BuildOptions;

const NODE = {
  ...COMMON,
  platform: "node",
  mainFields: ["module", "main"],
  define: { VERSION: JSON.stringify(version) },
  // Bundled CommonJS packages still require Node's own modules. A user's bundle
  // in CommonJS has no import.meta.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url ?? process.execPath);',
  },
} satisfies BuildOptions;

/** Entries share one copy of common code, and import() loads on demand. */
export const SPLIT = { splitting: true, chunkNames: "chunks/[name]-[hash]" };

/** Node has less to parse at each start. Names are kept for stack traces. */
const COMPACT = { minifyWhitespace: true, minifySyntax: true };

export function bundleForNode(
  entryPoints: EntryPoints,
  outdir: string,
): Promise<Bundle> {
  return build({ ...NODE, ...SPLIT, entryPoints, outdir });
}

/** A command or worker is split on its own, into as few files as it can be. */
export function bundleProgram(
  entryPoints: EntryPoints,
  outdir: string,
): Promise<Bundle> {
  return build({ ...NODE, ...SPLIT, ...COMPACT, entryPoints, outdir });
}

/** dist/cli.js, with a cached script for `fit` and modules for the rest. */
export async function bundleCommand(
  folder: string,
  outdir: string,
): Promise<Bundle[]> {
  const script = await bundleScript(`${folder}/fit-script.ts`, outdir);
  const name = `chunks/${basename(script.outputFiles[0].path)}`;
  const launcher = build({
    ...COMMON,
    platform: "node",
    external: ["./dispatch.js"],
    define: { FIT_SCRIPT: JSON.stringify(name) },
    banner: { js: "#!/usr/bin/env node" },
    entryPoints: { cli: `${folder}/main.ts` },
    outdir,
  });
  const modules = bundleProgram([`${folder}/dispatch.ts`], outdir);
  return Promise.all([script, modules, launcher]);
}

/** A script that evaluates to a function of `require` and the module's URL, with V8's code cache for it. */
async function bundleScript(entry: string, outdir: string): Promise<Bundle> {
  const bundle = await build({
    ...NODE,
    minify: true,
    format: "cjs",
    define: { ...NODE.define, "import.meta.url": "moduleUrl" },
    banner: { js: '(function (require, moduleUrl) { "use strict";' },
    footer: { js: "})" },
    entryPoints: [entry],
    // main.ts runs a fit with --html from the modules.
    external: ["*/report/html/index.js", "*/plot-data/index.js"],
    // V8 checks only that a cache is for a source of the same length.
    entryNames: "chunks/[name]-[hash]",
    outdir,
  });
  const [{ path, text }] = bundle.outputFiles;
  const source = asAscii(text);
  const outputFiles = [
    { path, contents: source },
    { path: `${path}.cache`, contents: codeCacheOf(source) },
  ];
  return { ...bundle, outputFiles };
}

/** ASCII needs no decoding. esbuild escapes everything but regular expressions. */
function asAscii(source: string): string {
  return source.replace(
    /[\x80-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export const forBrowsers = (
  constants: Constants,
): BuildOptions & typeof COMMON => ({
  ...COMMON,
  platform: "browser",
  define: Object.fromEntries(
    Object.entries(constants).map(([name, value]) => [
      name,
      JSON.stringify(value),
    ]),
  ),
});

/** One classic script, for a worker or a page, with `constants` put in place. */
export async function bundleClassic(
  entry: string,
  constants: Constants,
): Promise<{ text: string; metafile: Metafile }> {
  const { outputFiles, metafile } = await build({
    ...forBrowsers(constants),
    entryPoints: [entry],
    format: "iife",
    minify: true,
  });
  return { text: outputFiles[0].text, metafile };
}
