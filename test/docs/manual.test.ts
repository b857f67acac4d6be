// Runs the manual's examples as they are printed, but with few replicates, and
// compares the output that it quotes.
import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { inProject } from "../support/project.js";

const root = inProject("");
const read = (page) => readFileSync(join(root, page), "utf8");
const PAGES = readdirSync(join(root, "docs"), { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`)
  .concat("README.md");

/** These install, test or measure. */
const NOT_RUN = /^npm /;

/** With fewer replicates, the guide's findings would come in another order. */
const replicatesOf = (page) => (page === "docs/guide.md" ? 99 : 39);

const preludeOf = (page) => `
  set -e
  npx() { "$@"; }
  mixcheck() {
    if [ "$1" = diagnose ]; then set -- "$@" --bootstrap ${replicatesOf(page)}; fi
    command mixcheck "$@"
  }
`;

function blocks(page, language) {
  return [...read(page).matchAll(/^```(\w*)\n(.*?)^```/gms)]
    .filter((match) => match[1] === language)
    .map((match) => match[2]);
}

function makeProject() {
  const project = mkdtempSync(join(tmpdir(), "mixcheck-manual-"));
  const at = (path) => join(project, path);
  const saveShortened = (path, scenario) =>
    writeFileSync(at(path), JSON.stringify({ ...scenario, runs: 4 }));

  mkdirSync(at("node_modules/.bin"), { recursive: true });
  symlinkSync(root, at("node_modules/mixcheck"));
  symlinkSync(join(root, "dist/cli.js"), at("node_modules/.bin/mixcheck"));
  cpSync(join(root, "examples"), at("examples"), { recursive: true });
  const shipped = "examples/scenarios/huang-2009-case-3.json";
  saveShortened(shipped, JSON.parse(read(shipped)));
  saveShortened("power.json", JSON.parse(blocks("docs/studies.md", "json")[0]));
  return project;
}

const project = makeProject();
afterAll(() => rmSync(project, { recursive: true }));

function run(command, ...words) {
  const PATH = `${join(project, "node_modules/.bin")}:${process.env.PATH}`;
  const env = { ...process.env, PATH };
  return `${execFileSync(command, words, { cwd: project, env, stdio: "pipe" })}`;
}

const inOneLine = (text) => text.replace(/\s+/g, " ").trim();

function anchorsOf(page) {
  return [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

describe.each(PAGES)("%s", (page) => {
  // A page's commands are one script, and its JavaScript is one program.
  const commands = blocks(page, "sh").filter((text) => !NOT_RUN.test(text));
  if (commands.length > 0) {
    it("runs its commands, and quotes their output", () => {
      const script = preludeOf(page) + commands.join("");
      const output = inOneLine(run("bash", "-c", script));
      expect(output).not.toBe("");
      const quotes = blocks(page, "text").flatMap((text) => text.split("…"));
      for (const quote of quotes) expect(output).toContain(inOneLine(quote));
    });
  }

  const program = blocks(page, "js").join("\n");
  if (program) {
    it("runs its JavaScript", () => {
      writeFileSync(join(project, "example.mjs"), program);
      expect(() => run(process.execPath, "example.mjs")).not.toThrow();
    });
  }

  it("links only to what exists", () => {
    const links = [...read(page).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)];
    const broken = links.filter(([, link]) => {
      const [file, anchor] = link.split("#");
      const target = file ? join(dirname(page), file) : page;
      if (!existsSync(join(root, target))) return true;
      return anchor !== undefined && !anchorsOf(target).includes(anchor);
    });
    expect(broken.map(([, link]) => link)).toEqual([]);
  });
});
