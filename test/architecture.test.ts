import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ESLint } from "eslint";
import { expect, test } from "vitest";
import { inProject } from "./support/project.js";

const eslint = new ESLint({ cwd: inProject("") });

async function breaksLayers(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.some(({ ruleId }) => ruleId === "local/layers");
}

test.each([
  ["src/model/a.ts", 'import { a } from "../fit/a.js";'],
  ["src/model/a.ts", 'import type { A } from "../fit/a.js";'],
  ["src/model/a.ts", 'export * from "../fit/a.js";'],
  ["src/model/a.ts", 'await import("../fit/a.js");'],
  ["src/model/a.ts", 'export type A = import("../fit/a.js").A;'],
  ["src/model/laws/a.ts", 'import { a } from "../../index.js";'],
  ["src/batch/a.ts", 'import { a } from "../study/a.js";'],
  ["src/errors.ts", 'import { a } from "./data/a.js";'],
  ["src/data/a.ts", 'import { a } from "fs";'],
  ["src/web/a.ts", 'await import("node:fs");'],
  ["src/unlisted/a.ts", 'import { a } from "../errors.js";'],
  ["bindings/a.ts", 'import { a } from "../src/numeric/a.js";'],
])("the lint refuses, in %s: %s", async (file, code) => {
  expect(await breaksLayers(file, code)).toBe(true);
});

test.each([
  ["src/fit/a.ts", 'import { a } from "../model/a.js";'],
  ["src/web/model/a.ts", 'import { a } from "../data/a.js";'],
  ["src/parallel/node.ts", 'import { a } from "node:os";'],
])("the lint allows, in %s: %s", async (file, code) => {
  expect(await breaksLayers(file, code)).toBe(false);
});

function importsOf(file) {
  const found = readFileSync(file, "utf8").matchAll(/ from "(\.[^"]+)";/g);
  return Array.from(found, ([, path]) =>
    join(dirname(file), path).replace(/(\.js)?$/, ".ts"),
  );
}

test("no modules import each other in a circle, even for types", () => {
  const files = ["src", "bindings", "assembly"].flatMap((folder) =>
    readdirSync(inProject(folder), { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => inProject(`${folder}/${name}`)),
  );
  const unvisited = new Set(files);
  const circles = [];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push(path.slice(path.indexOf(file)));
    if (!unvisited.delete(file)) return;
    for (const next of importsOf(file)) visit(next, [...path, file]);
  };
  for (const file of files) visit(file, []);
  expect(files.length).toBeGreaterThan(100);
  expect(circles).toEqual([]);
});
