"use strict";
// The floor: ESLint and Prettier in one warm process, with no editor and no checks.
const { createRequire } = require("node:module");
const { resolve } = require("node:path");

const requireHere = createRequire(resolve("package.json"));
const { ESLint } = requireHere("eslint");
const prettier = requireHere("prettier");
const [linter, fixer] = [new ESLint(), new ESLint({ fix: true })];

const tasks = {
  async lint(filePath, text) {
    const [{ messages }] = await linter.lintText(text, { filePath });
    return messages.map(({ line, ruleId }) => `${line} ${ruleId}`).sort();
  },
  async save(filepath, text) {
    const [{ output = text }] = await fixer.lintText(text, { filePath: filepath });
    const options = await prettier.resolveConfig(filepath, { editorconfig: true });
    return prettier.format(output, { ...options, filepath });
  },
};

process.on("message", async ({ task, file, text }) => {
  const start = performance.now();
  const answer = await tasks[task](resolve(file), text);
  process.send({ milliseconds: performance.now() - start, answer });
});
