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
  "jest",
  "jsdoc",
  "jsonc",
  "jsx-a11y",
  "mocha",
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

/** Takes a package's name, or its usual prefix in a config. */
export function isForgetful(plugin: string): boolean {
  return FORGETFUL.has(plugin.replace(/eslint-plugin-|\/eslint-plugin$/, ""));
}
