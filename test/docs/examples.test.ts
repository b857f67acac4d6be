// Runs each @example in the source's documentation against the built package.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { inProject } from "../support/project.js";

const ENTRIES = ["", "/files", "/report", "/study"];

function examplesIn(file) {
  const source = readFileSync(inProject(`src/${file}`), "utf8");
  return [...source.matchAll(/@example\b.*\n([^]*?)\s*\*(?:\/| @)/g)].map(
    ([, lines], i) => ({
      name: `${file} (${i + 1})`,
      code: lines.replace(/^ *\* ?/gm, "").replace(/^```.*/gm, ""),
    }),
  );
}

const EXAMPLES = readdirSync(inProject("src"), { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .flatMap(examplesIn);

// An example without imports continues from the library, the data and a fit.
const CONTEXT = `
  import { readFile } from "node:fs/promises";
  import * as library from "mixcheck";
  import { readTable } from "mixcheck/files";
  Object.assign(globalThis, library);
  globalThis.data = await readTable(await readFile("examples/data/toenail.csv"));
  globalThis.rows = globalThis.data;
  globalThis.model = library.fit(globalThis.data, {
    formula: "outcome ~ treatment * time + (1 | id)",
    family: "binomial",
  });
`;

function run(code) {
  const args = ["--input-type=module", "--eval", code];
  const options = { cwd: inProject(""), stdio: "pipe", encoding: "utf8" };
  return execFileSync(process.execPath, args, options);
}

it.each(EXAMPLES)("runs the example in $name", ({ code }) => {
  const program = /^import /m.test(code) ? code : CONTEXT + code;
  expect(() => run(program)).not.toThrow();
});

it("has an example that calls each public function", () => {
  const names = run(`
    for (const entry of ${JSON.stringify(ENTRIES)}) {
      console.log(...Object.keys(await import("mixcheck" + entry)));
    }
  `).match(/\b[a-z]\w+/g);
  const isCalled = (name) =>
    EXAMPLES.some(({ code }) => new RegExp(`\\b${name}\\(`).test(code));
  expect(names).toContain("fit");
  expect(names.filter((name) => !isCalled(name))).toEqual([]);
});
