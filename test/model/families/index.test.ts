import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sharedArena } from "../../../bindings/arena.js";
import { FAMILY_CODES, familyNumber } from "../../../bindings/codes.js";
import { FAMILIES, FAMILY_NAMES } from "../../../src/model/families/index.js";
import { inProject } from "../../support/project.js";

test("the descriptors and the kernel list the same densities", () => {
  const named = Object.values(FAMILIES).flatMap(({ links }) =>
    Object.values(links),
  );
  expect(named.toSorted()).toEqual(FAMILY_CODES.toSorted());
});

test("an unknown family code is an error, on either side of the boundary", () => {
  expect(() => familyNumber("cauchy")).toThrow('no family "cauchy"');
  const { wasm } = sharedArena();
  expect(() => wasm.createFamilyFor(0, FAMILY_CODES.length, 0)).toThrow(
    WebAssembly.RuntimeError,
  );
});

test("nothing but a descriptor asks for a family by name", () => {
  const asks = new RegExp(`[fF]amily\\w* [!=]== "(${FAMILY_NAMES.join("|")})"`);
  const offenders = readdirSync(inProject("src"), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .filter((name) =>
      asks.test(readFileSync(inProject(`src/${name}`), "utf8")),
    );
  expect(offenders).toEqual([]);
});
