import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

/**
 * The folders of src/ that each may import from, from the bottom up. All may use the files at its
 * top, and protocol/.
 */
const MAY_IMPORT = {
  protocol: [],
  rules: [],
  text: [],
  hooks: [],
  project: [],
  recovery: ["project"],
  write: ["hooks", "project", "recovery"],
  freshness: ["hooks", "project"],
  store: ["freshness", "hooks", "project", "text"],
  worker: ["freshness", "hooks", "project", "store", "write"],
  scheduler: ["freshness", "project", "recovery"],
  servers: ["freshness", "hooks", "project", "recovery", "scheduler", "text", "worker"],
  tools: ["freshness", "hooks", "project", "scheduler", "servers", "store", "text", "worker"],
  requests: ["freshness", "project", "scheduler", "servers", "text", "tools"],
  client: ["project", "recovery"],
  editor: ["client", "project", "requests", "text", "tools"],
  daemon: ["editor", "project", "requests", "scheduler", "servers", "tools"],
  cli: ["client", "project", "store", "text", "tools", "write"],
};

/** These work on the list in src/tools/index.ts, so that a new tool needs no change to them. */
const NAME_NO_TOOL = ["daemon", "editor", "requests", "scheduler", "servers", "store"];
const TOOL_NAME = "/eslint|prettier|\\bxo\\b|oxlint|oxfmt|biome|stylelint/i";

const toolNameRule = {
  files: [...NAME_NO_TOOL.map((folder) => `src/${folder}/**/*.ts`), "src/tools/{tool,context}.ts"],
  rules: {
    "no-restricted-syntax": [
      "error",
      {
        selector: `:matches(${["name", "value", "value.raw"].map((key) => `[${key}=${TOOL_NAME}]`)})`,
        message: "Only a tool's own folder may name it. Add to the interface in src/tools/tool.ts.",
      },
    ],
  },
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
      // A tool adds its calls to the workers' by extending an interface.
      "@typescript-eslint/no-empty-object-type": [
        "error",
        { allowInterfaces: "with-single-extends" },
      ],
      "@typescript-eslint/no-non-null-assertion": "error",
    },
  },
  Object.entries(MAY_IMPORT).map(importRule),
  toolNameRule,
);
