/**
 * The library for browsers. A worker's source must travel inside it, since no
 * file may need serving. To carry that code once, not twice, all of it goes into
 * one function in core.js: the page calls the function, and its text is the
 * worker's source. The entries take the modules that they share from there.
 */
import { join, relative, resolve } from "node:path";
import { build, type Plugin } from "esbuild";
import { type EntryPoints, forBrowsers, SPLIT } from "./bundle.js";
import type { Bundle } from "./output.js";

/** A user's bundler that rewrote newer syntax would put helpers outside core(). */
const TARGET = "es2020";

export async function bundleBrowserLibrary(
  entryPoints: EntryPoints,
  outdir: string,
  worker: string,
): Promise<Bundle[]> {
  const options = { ...forBrowsers({}), target: TARGET };
  const { metafile } = await build({ ...options, entryPoints: [worker] });
  const inCore = new Set(Object.keys(metafile.inputs).map((p) => resolve(p)));

  const wanted = new Set([resolve(worker)]);
  const entries = await build({
    ...options,
    ...SPLIT,
    chunkNames: "[name]-[hash]",
    plugins: [takeFromCore(inCore, wanted)],
    entryPoints,
    outdir,
  });
  const core = await build({
    ...options,
    stdin: { contents: exportEach(wanted), resolveDir: "." },
    format: "iife",
    globalName: "modules",
    minify: true,
    banner: { js: 'function core(WORKER_SOURCE) { "use strict";' },
    footer: { js: 'return modules; }\nexport default core(`(${core})("")`);' },
    outfile: join(outdir, "core.js"),
  });
  return [core, entries];
}

const keyOf = (path: string): string => relative(".", path).replace(/\W/g, "_");

function exportEach(paths: Set<string>): string {
  return [...paths]
    .sort()
    .map((path) => `export * as ${keyOf(path)} from ${JSON.stringify(path)};`)
    .join("\n");
}

/** Replaces each module of the core by a re-export from core.js, and adds it to `wanted`. */
function takeFromCore(inCore: Set<string>, wanted: Set<string>): Plugin {
  return {
    name: "take from core",
    setup(bundler) {
      bundler.onResolve({ filter: /^#core$/ }, () => ({
        path: "./core.js",
        external: true,
      }));
      bundler.onLoad({ filter: /./ }, async ({ path }) => {
        if (!inCore.has(path)) return undefined;
        wanted.add(path);
        const names = await exportsOf(path);
        const contents = `import core from "#core";
          export const { ${names} } = core.${keyOf(path)};`;
        return { contents };
      });
    },
  };
}

async function exportsOf(path: string): Promise<string[]> {
  const { metafile } = await build({
    entryPoints: [path],
    format: "esm",
    metafile: true,
    write: false,
  });
  return Object.values(metafile.outputs)[0].exports;
}
