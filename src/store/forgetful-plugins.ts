// Common plugins whose rules judge each file by itself. Their variables are not watched: their caches
// would count as memory, and looking through them would slow each start.
const FORGETFUL = new Set([
  "@angular-eslint",
  "@angular-eslint/template",
  "@next/next",
  "@stylistic",
  "@typescript-eslint",
  "@vitest",
  "ava",
  "import",
  "import-x",
  "jest",
  "jsdoc",
  "jsonc",
  "jsx-a11y",
  "mocha",
  "n",
  "node-test",
  "package-json",
  "perfectionist",
  "playwright",
  "prettier",
  "react",
  "react-hooks",
  "regexp",
  "sonarjs",
  "svelte",
  "turbo",
  "unicorn",
  "unused-imports",
  "vitest",
  "vue",
]);

/** The one rule of the import plugins that keeps what it has linted, not just what it has read. */
const REMEMBERING = /\/no-unused-modules$/;

/** `plugin` is a package's name, or its usual prefix in a config. */
export function isForgetful(plugin: string, rule: string): boolean {
  if (REMEMBERING.test(rule)) return false;
  return FORGETFUL.has(plugin.replace(/eslint-plugin-|\/eslint-plugin$/, ""));
}
