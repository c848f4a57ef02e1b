/** A small `lib` and no `types` keep a program quick to load. */
export const tsconfig = (options = {}) => ({
  compilerOptions: { strict: true, lib: ["es2015"], types: [], module: "preserve", ...options },
  include: ["src"],
});

export const typedConfig = (
  parserOptions,
  rules = { "ts/no-floating-promises": 2, "ts/no-unsafe-call": 2 },
) => `const { parser, plugin } = require("typescript-eslint");
module.exports = [{
  files: ["**/*.ts", "**/*.tsx"],
  languageOptions: { parser, parserOptions: { ...${JSON.stringify(parserOptions)} } },
  plugins: { ts: plugin },
  rules: ${JSON.stringify(rules)},
}];`;
