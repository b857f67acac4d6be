import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** A layer may import only from the layers before it. */
const LAYERS = [
  ["numeric"],
  ["parallel"],
  ["data"],
  ["formula"],
  ["model"],
  ["fit"],
  ["diagnostics"],
  ["batch", "study"],
  ["report"],
  ["cli", "web"],
];

const NODE_MODULES = {
  group: ["node:*"],
  message: "Only cli/ and files named node.ts may use Node's modules.",
};

function forbid(files, patterns) {
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

function layerRules(layer, height) {
  const above = LAYERS.slice(height)
    .flat()
    .filter((other) => other !== layer);
  const upward = {
    regex: `^(\\.\\./)+(${above.join("|")})/`,
    message: "Imports run one way: see docs/architecture.md.",
  };
  return [
    forbid([`src/${layer}/**`], [upward, NODE_MODULES]),
    forbid([`src/${layer}/**/node.ts`], [upward]),
    ...(layer === "cli" ? [forbid(["src/cli/**"], [upward])] : []),
  ];
}

export default defineConfig(
  { ignores: ["dist", "build"] },
  js.configs.recommended,
  { rules: { "no-eval": "error", "no-new-func": "error", eqeqeq: "error" } },
  {
    files: ["**/*.js"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
  {
    files: ["**/*.ts"],
    extends: [typescript.configs.strict],
    rules: {
      "@typescript-eslint/explicit-function-return-type": [
        "error",
        { allowExpressions: true },
      ],
    },
  },
  {
    files: ["assembly/**"],
    rules: {
      // Only methods can be marked for inlining.
      "@typescript-eslint/no-extraneous-class": "off",
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_" },
      ],
      "no-restricted-syntax": [
        "error",
        {
          selector:
            "AssignmentExpression[operator!='='] > MemberExpression.left UpdateExpression",
          message:
            "AssemblyScript evaluates an overloaded index twice in a compound assignment.",
        },
      ],
    },
  },
  LAYERS.flatMap((layers, height) =>
    layers.flatMap((layer) => layerRules(layer, height)),
  ),
  forbid(
    ["bindings/**"],
    [
      NODE_MODULES,
      { regex: "/src/.*/", message: "bindings/ lies below every layer." },
    ],
  ),
);
