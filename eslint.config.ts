import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";
import { layerRule } from "./scripts/layer-rule.js";

export default defineConfig(
  { ignores: ["dist", "build", "r/inst"] },
  js.configs.recommended,
  {
    rules: {
      "no-eval": "error",
      "no-new-func": "error",
      eqeqeq: "error",
      curly: ["error", "multi-line"],
    },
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
    files: ["test/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": "off" },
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
  {
    files: ["src/**/*.ts", "bindings/**/*.ts"],
    plugins: { local: { rules: { layers: layerRule } } },
    rules: { "local/layers": "error" },
  },
);
