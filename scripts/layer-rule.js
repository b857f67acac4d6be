// The lint rule that makes imports run one way.
import { isBuiltin } from "node:module";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** A folder or file may import from itself, and from the rows before its own. */
const LAYERS = [
  ["build"],
  ["src/errors", "src/note", "src/memoise", "src/wording"],
  ["src/options"],
  ["bindings"],
  ["src/numeric"],
  ["src/parallel"],
  ["src/data"],
  ["src/formula"],
  ["src/model"],
  ["src/fit"],
  ["src/diagnostics"],
  ["src/batch", "src/study"],
  ["src/report"],
  ["src/cli", "src/web", "src/index", "src/files", "src/worker"],
];

const heightOf = (layer) => LAYERS.findIndex((row) => row.includes(layer));

function layerOf(path) {
  const [first, second] = relative(ROOT, path).split(sep);
  return first === "src" ? `src/${second.replace(/\.[jt]s$/, "")}` : first;
}

function objection(file, specifier) {
  const own = layerOf(file);
  if (heightOf(own) < 0) return `List ${own} in scripts/layer-rule.js.`;
  if (isBuiltin(specifier)) {
    if (own === "src/cli" || file.endsWith(`${sep}node.ts`)) return undefined;
    return "Only cli/ and files named node.ts may use Node's modules.";
  }
  if (!specifier.startsWith(".")) return undefined;
  const other = layerOf(join(dirname(file), specifier));
  const below = heightOf(other) >= 0 && heightOf(other) < heightOf(own);
  if (other === own || below) return undefined;
  return `${own} may not import from ${other}: see docs/architecture.md.`;
}

export const layerRule = {
  create(context) {
    function check({ source }) {
      if (!source) return;
      const message =
        typeof source.value === "string"
          ? objection(context.filename, source.value)
          : "Name the module with a plain string, so that it can be checked.";
      if (message) context.report({ node: source, message });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      TSImportType: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
