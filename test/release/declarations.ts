// The exported types, flattened to paths, and what breaks them.
import { join } from "node:path";
import ts from "typescript";
import { inProject } from "../support/project.js";
import { FieldSet } from "./fields.js";

const ENTRIES = {
  mixcheck: "src/index.ts",
  "mixcheck/files": "src/files.ts",
  "mixcheck/study": "src/study/index.ts",
  "mixcheck/report": "src/report/index.ts",
};
const PROGRAM = inProject("test/release/program.mts");

/** The exports of the package in `root`, and the type errors of program.mts against it. */
export function readDeclarations(root) {
  const entries = Object.entries(ENTRIES).map(([name, path]) => [
    name,
    join(root, path),
  ]);
  const program = ts.createProgram([PROGRAM], {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    paths: Object.fromEntries(entries.map(([name, path]) => [name, [path]])),
  });
  const checker = program.getTypeChecker();
  const exported = entries.flatMap(([entry, path]) =>
    checker
      .getExportsOfModule(
        checker.getSymbolAtLocation(program.getSourceFile(path)),
      )
      .map((symbol) => [
        `${entry}:${symbol.name}`,
        typeOfExport(checker, symbol),
      ]),
  );
  const errors = program
    .getSemanticDiagnostics(program.getSourceFile(PROGRAM))
    .map(({ messageText }) =>
      ts.flattenDiagnosticMessageText(messageText, "\n"),
    );
  return { types: flatten(program, exported), errors };
}

function typeOfExport(checker, symbol) {
  const target =
    symbol.flags & ts.SymbolFlags.Alias
      ? checker.getAliasedSymbol(symbol)
      : symbol;
  return target.flags & ts.SymbolFlags.Type
    ? checker.getDeclaredTypeOfSymbol(target)
    : checker.getTypeOfSymbol(target);
}

function isPublic(property) {
  const [declaration] = property.declarations ?? [];
  const hidden =
    declaration &&
    ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private;
  return (
    !hidden && !property.getJsDocTags().some(({ name }) => name === "internal")
  );
}

/** `A.b` is a property, `A[]` an item, `A.*` any key's value, and `A()` what a call returns. */
function flatten(program, exported) {
  const checker = program.getTypeChecker();
  const names = new Map(
    exported.toReversed().map(([name, type]) => [type, name]),
  );
  const found = new FieldSet();
  const isBuiltIn = (type) =>
    type.symbol?.declarations?.some((node) =>
      program.isSourceFileDefaultLibrary(node.getSourceFile()),
    ) && !type.symbol.name.startsWith("__");

  function visit(type, path, ancestors) {
    const inner = (child, step) =>
      visit(child, path + step, [...ancestors, type]);
    const isObject =
      type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
    if (type.isUnion()) {
      for (const member of type.types) visit(member, path, ancestors);
    } else if (!isObject) {
      found.add(path, checker.typeToString(type));
    } else if (checker.isArrayType(type) || checker.isTupleType(type)) {
      found.add(path, "array");
      inner(type.getNumberIndexType(), "[]");
    } else if (isBuiltIn(type)) {
      found.add(path, type.symbol.name);
    } else if (type.getCallSignatures().length > 0) {
      found.add(path, "function");
      // Of several overloads, the last is the general one, as for ReturnType.
      inner(type.getCallSignatures().at(-1).getReturnType(), "()");
    } else {
      found.add(path, "object");
      // An exported type is listed once, under its own name.
      if (
        ancestors.includes(type) ||
        (ancestors.length > 0 && names.has(type))
      ) {
        return;
      }
      for (const property of type.getProperties().filter(isPublic)) {
        inner(checker.getTypeOfSymbol(property), `.${property.name}`);
      }
      if (type.getStringIndexType()) inner(type.getStringIndexType(), ".*");
    }
  }
  for (const [name, type] of exported) visit(type, name, []);
  return found.toFields();
}

/** Users write these, so they may come to accept more. */
const INPUT = /^[^.]*:(\w*Options|Data|Scenario)\b|\.scenario\./;
/** These gather every test's details, so a new test can add a type to a path. */
const SHARED_BY_TESTS = /\.details\./;

const isText = (type) => /^["`]|^string$/.test(type);

/**
 * Every released alternative must remain. A result may gain names, such as a
 * family or a test, but no other type: `number` may not become `number | null`.
 */
export function brokenDeclarations(released, current) {
  return Object.entries(released).flatMap(([path, types]) => {
    if (current[path] === undefined) return [`${path} is gone`];
    const [before, now] = [types.split("|"), current[path].split("|")];
    const isKept = (type) =>
      now.includes(type) || (isText(type) && now.includes("string"));
    const isAllowed = (type) =>
      before.includes(type) || (isText(type) && before.some(isText));
    const mayWiden = INPUT.test(path) || SHARED_BY_TESTS.test(path);
    const holds = before.every(isKept) && (mayWiden || now.every(isAllowed));
    return holds ? [] : [`${path} was ${types}, and is ${current[path]}`];
  });
}
