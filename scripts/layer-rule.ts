// The lint rule that makes imports run one way.
import { isBuiltin } from "node:module";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Rule } from "eslint";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** A folder or file may import from itself, and from the rows before its own. */
const LAYERS = [
  ["build"],
  [
    "src/errors",
    "src/note",
    "src/flat-map",
    "src/memoise",
    "src/format",
    "src/wording",
    "src/r-options",
  ],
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

const rankOf = (layer: string): number =>
  LAYERS.findIndex((row) => row.includes(layer));

function layerOf(path: string): string {
  const [first, second] = relative(ROOT, path).split(sep);
  return first === "src" ? `src/${second.replace(/\.[jt]s$/, "")}` : first;
}

function violation(file: string, specifier: string): string | undefined {
  const own = layerOf(file);
  if (rankOf(own) < 0) return `List ${own} in scripts/layer-rule.ts.`;
  if (isBuiltin(specifier)) {
    if (own === "src/cli" || file.endsWith(`${sep}node.ts`)) return undefined;
    return "Only cli/ and files named node.ts may use Node's modules.";
  }
  if (!specifier.startsWith(".")) return undefined;
  const other = layerOf(join(dirname(file), specifier));
  const below = rankOf(other) >= 0 && rankOf(other) < rankOf(own);
  if (other === own || below) return undefined;
  return `${own} may not import from ${other}: see docs/architecture.md.`;
}

export const layerRule: Rule.RuleModule = {
  create(context) {
    function check(node: Rule.Node): void {
      const source = "source" in node ? node.source : undefined;
      if (!source) return;
      const message =
        source.type === "Literal" && typeof source.value === "string"
          ? violation(context.filename, source.value)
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
