import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

/** The folders of src/ that each may import from. All may use the files at its top, and protocol/. */
const MAY_IMPORT = {
  actions: ["text"],
  cli: ["client", "project", "store", "text", "write"],
  client: ["project", "recovery"],
  daemon: ["actions", "freshness", "project", "recovery", "text"],
  freshness: ["hooks", "project"],
  hooks: [],
  lsp: ["actions", "client", "text"],
  project: [],
  protocol: [],
  recovery: ["project"],
  rules: [],
  store: ["freshness", "hooks", "project", "text"],
  text: [],
  worker: ["freshness", "hooks", "project", "store", "text", "write"],
  write: ["hooks", "project", "recovery"],
};

function importRule([folder, allowed]) {
  const others = Object.keys(MAY_IMPORT).filter(
    (each) => ![folder, "protocol", ...allowed].includes(each),
  );
  const pattern = {
    regex: `^(\\.\\./)+(${others.join("|")})/`,
    message: "See MAY_IMPORT in eslint.config.mjs.",
    // A message's parts are typed where they are made.
    allowTypeImports: folder === "protocol",
  };
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: { "no-restricted-imports": ["error", { patterns: [pattern] }] },
  };
}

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
  Object.entries(MAY_IMPORT).map(importRule),
);
