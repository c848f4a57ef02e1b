import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

export default defineConfig(
  // The example is faulty on purpose.
  globalIgnores(["dist", "lib", ".cache", "example/project"]),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.js", "bin/keg", "bin/keg-*"], languageOptions: { sourceType: "commonjs" } },
  { files: ["**/*.ts"], extends: [tseslint.configs.recommended] },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/consistent-type-imports": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
    },
  },
);
