// The package as a user gets it, installed in a project outside the checkout.
import { execFileSync } from "node:child_process";
import {
  cpSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import {
  CHROMIUM_NEEDED,
  findChromium,
  launchBrowser,
} from "../support/browser.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const TOENAIL = "node_modules/mixcheck/examples/data/toenail.csv";
const LOG_LIKELIHOOD = expect.closeTo(-1247.81487 / 2, 3);
const ANALYSIS = {
  logLik: LOG_LIKELIHOOD,
  p: 1 / 200,
  nodes: 1000,
  arms: ["0", "1"],
  refused: true,
  plotted: true,
  slope: expect.closeTo(0.25, 4),
};

const run = (cwd, command, ...words) =>
  execFileSync(command, words, { cwd, encoding: "utf8", stdio: "pipe" });

const SOURCES = {
  "npm pack": (project) => {
    const printed = run(root, "npm", "pack", "--pack-destination", project);
    return join(project, printed.trim().split("\n").at(-1));
  },
  "a git URL": () => `git+${pathToFileURL(join(root, ".git"))}`,
};

describe.each(Object.keys(SOURCES))("installed from %s", (source) => {
  const project = mkdtempSync(join(tmpdir(), "mixcheck-user-"));
  const inProject = (path) => join(project, path);
  const csv = () => readFileSync(inProject(TOENAIL), "utf8");

  beforeAll(() => {
    cpSync(join(root, "test/package/user"), project, { recursive: true });
    writeFileSync(inProject("package.json"), "{}");
    const flags = ["--no-audit", "--no-fund", "--prefer-offline"];
    run(project, "npm", "install", ...flags, SOURCES[source](project));
  });
  afterAll(() => rmSync(project, { recursive: true }));

  it("has the command, with its workers and its report", () => {
    const model = [
      ...[TOENAIL, "--formula", "outcome ~ treatment * time + (1 | id)"],
      ...["--family", "binomial", "--json"],
    ];
    const mixcheck = (...words) =>
      JSON.parse(run(project, "node_modules/.bin/mixcheck", ...words));
    expect(mixcheck("fit", ...model).fit.logLik).toEqual(LOG_LIKELIHOOD);

    const flags = ["--bootstrap", "99", "--workers", "2", "--html", "out.html"];
    const { verdict } = mixcheck("diagnose", ...model, ...flags);
    expect(verdict.random.rejected).toBe(true);
    expect(readFileSync(inProject("out.html"), "utf8")).toContain("<svg");
  });

  it("has types, and runs in Node", () => {
    const tsc = join(root, "node_modules/.bin/tsc");
    const flags = ["--strict", "--module", "nodenext", "program.mts"];
    run(project, tsc, ...flags, "--noEmit");
    // Neither the DOM's types nor Node's are needed.
    run(project, tsc, ...flags, "--lib", "es2020");
    const script = `
      import { readFileSync } from "node:fs";
      import { analyse } from "./program.mjs";
      const csv = readFileSync("${TOENAIL}", "utf8");
      console.log(JSON.stringify(await analyse(csv)));`;
    const printed = run(project, "node", "--input-type=module", "-e", script);
    expect(JSON.parse(printed)).toEqual(ANALYSIS);
  });

  it("has a core of under 300 kB gzipped", async () => {
    const contents = 'export { fit, diagnose } from "mixcheck";';
    const { outputFiles, warnings } = await build({
      stdin: { contents, resolveDir: project },
      bundle: true,
      minify: true,
      write: false,
    });
    expect(warnings).toEqual([]);
    expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(300_000);
  });

  it("runs in a page when bundled with esbuild", async ({ skip }) => {
    skip(!findChromium(), CHROMIUM_NEEDED);
    const { outputFiles } = await build({
      entryPoints: [inProject("program.mts")],
      bundle: true,
      minify: true,
      globalName: "program",
      write: false,
    });
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      await page.addScriptTag({ content: outputFiles[0].text });
      const analyse = (text) => globalThis.program.analyse(text);
      expect(await page.evaluate(analyse, csv())).toEqual(ANALYSIS);
    } finally {
      await browser.close();
    }
  });
});
