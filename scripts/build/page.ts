/** The browser app: one HTML file that holds everything it needs. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { bundleClassic } from "./bundle.js";
import { bundledLicences } from "./licences.js";
import type { Bundle } from "./output.js";

const EXAMPLES = [
  "sleepstudy.csv",
  "toenail.csv",
  "epil.csv",
  "penicillin.csv",
  "soybean.csv",
];

const read = (path: string): string => readFileSync(path, "utf8");

export async function bundlePage(
  folder: string,
  path: string,
  poolWorker: string,
): Promise<Bundle> {
  const { version } = JSON.parse(read("package.json"));
  // Each script carries the source of the workers that it starts.
  const pool = await bundleClassic(poolWorker, { WORKER_SOURCE: "" });
  const background = await bundleClassic(`${folder}/background/worker.ts`, {
    WORKER_SOURCE: pool.text,
  });
  const main = await bundleClassic(`${folder}/main.ts`, {
    BACKGROUND_SOURCE: background.text,
    EXAMPLE_FILES: Object.fromEntries(
      EXAMPLES.map((name) => [name, read(`examples/data/${name}`)]),
    ),
  });
  // esbuild escapes "</script", but "<!--" also changes how a script ends.
  const script = main.text.replaceAll("<!--", "\\x3C!--");
  const licences = bundledLicences([pool, background, main]);
  const parts: Record<string, string> = {
    policy: `<meta http-equiv="Content-Security-Policy" content="${policyFor(script)}" />`,
    style: `<style>${bundleStyles(`${folder}/styles/index.css`)}</style>`,
    script: `<script>${script}</script>`,
    version,
    licences: asHtml(`# mixcheck\n\n${read("LICENSE")}\n\n${licences}`),
  };
  const contents = read(`${folder}/index.html`).replace(
    /<!-- insert (\w+) -->/g,
    (_, name) => parts[name],
  );
  return { outputFiles: [{ path, contents }], metafile: main.metafile };
}

/** A policy that allows no request and no script but this one. Workers inherit it. */
function policyFor(script: string): string {
  const hash = createHash("sha256").update(script).digest("base64");
  return [
    "default-src 'none'",
    `script-src 'sha256-${hash}' 'wasm-unsafe-eval'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data:",
    "form-action 'none'",
    "base-uri 'none'",
  ].join("; ");
}

function bundleStyles(entry: string): string {
  const options = { bundle: true, minify: true, write: false } as const;
  return buildSync({ ...options, entryPoints: [entry] }).outputFiles[0].text;
}

function asHtml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}
