import {
  lstatSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { refuseUnwritable, writeAtomically } from "../../src/cli/files.js";
import { scratchFolder } from "../support/command.js";

const folder = scratchFolder();
const data = join(folder, "data.csv");
const link = join(folder, "link.csv");
writeFileSync(data, "old", { mode: 0o600 });
symlinkSync(data, link);

test.each([
  ["in no folder", join(folder, "none", "out.html"), /no such file or folder/],
  ["below a file", join(data, "out.html"), /no such file or folder/],
  ["to a folder", folder, /it is a folder/],
  ["to the input", link, /it is an input/],
  ["with no name", "", /name is empty/],
])("a path %s is refused before the work", (_, path, message) => {
  expect(() => refuseUnwritable(path, [data])).toThrow(message);
});

test("writing keeps a link and permissions, and leaves no draft", () => {
  refuseUnwritable(link);
  writeAtomically(link, "new");
  expect(readFileSync(data, "utf8")).toBe("new");
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
  expect(lstatSync(data).mode & 0o777).toBe(0o600);
  expect(readdirSync(folder).sort()).toEqual(["data.csv", "link.csv"]);
});

test("a write that fails leaves the old content", () => {
  const old = readFileSync(data, "utf8");
  expect(() => writeAtomically(data, undefined)).toThrow(/Cannot write/);
  expect(readFileSync(data, "utf8")).toBe(old);
  expect(readdirSync(folder)).toHaveLength(2);
});
