"use strict";
// Lints or formats some texts in turn, through the API of the working directory's own tool. It reads
// { setup, steps } and prints, for each step, what each rule or the printer said.
const { readFileSync, writeFileSync } = require("node:fs");
const { join, resolve } = require("node:path");
const { pathToFileURL } = require("node:url");

/** The project's load.mjs resolves a name as its config would. */
async function load(name) {
  const module = await (await import(pathToFileURL(resolve("load.mjs")))).default(name);
  return module.default ?? module;
}

const prefixOf = (name) => name.replace(/^@eslint\/|\/eslint-plugin$|eslint-plugin-|^eslint-/, "");

const ascending = [{ pathPattern: ".*", order: { type: "asc" } }];
const everywhere = [{ useConfigurationIf: { allNamesMatchPattern: ".*" } }];

/** For the rules that refuse to run, or do nothing, without. */
const OPTIONS = {
  "consistent-data-testid": [{ testIdPattern: "^a$" }],
  "enforce-node-protocol-usage": ["always"],
  "logical-assignment-operators": ["always"],
  "no-restricted-html-elements": ["button"],
  "no-unused-modules": [{ unusedExports: true }],
  "sort-array-values": ascending,
  "sort-arrays": everywhere,
  "sort-constructor-parameters": everywhere,
  "sort-sequence-values": ascending,
};

const allRules = (names, prefix = "") =>
  Object.fromEntries(names.map((name) => [prefix + name, [2, ...(OPTIONS[name] ?? [])]]));

function rulesFor({ rules }, language) {
  const fitting = ["*", language, language.replace(/\/.*/, "/*")];
  const fits = (name) => rules[name].meta?.languages?.some((each) => fitting.includes(each));
  return Object.keys(rules).filter((name) => fits(name) ?? true);
}

async function flatConfig({ plugins = {}, parsers = [], settings = {}, hasCoreRules }) {
  const config = [
    { settings, languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } },
  ];
  if (hasCoreRules) {
    const { builtinRules } = await load("eslint/use-at-your-own-risk");
    config.push({ files: ["**/*.js"], rules: allRules([...builtinRules.keys()]) });
  }
  for (const [name, { files, language, processor }] of Object.entries(plugins)) {
    const plugin = await load(name);
    const prefix = prefixOf(name);
    config.push(
      { plugins: { [prefix]: plugin } },
      {
        files,
        rules: allRules(rulesFor(plugin, language ?? "js/js"), `${prefix}/`),
        ...(language && { language }),
      },
    );
    if (processor)
      config.push({ files: processor.files, processor: `${prefix}/${processor.name}` });
  }
  for (const { files, name, options } of parsers) {
    config.push({
      files,
      languageOptions: { parser: await load(name), parserOptions: options ?? {} },
    });
  }
  return config;
}

/** A rule is named by its package, as the table names it. */
function byRule(messages, packages) {
  const said = {};
  for (const message of messages) {
    if (message.fatal) throw new Error(`A sample does not parse: ${JSON.stringify(message)}`);
    const id = message.ruleId ?? "directive";
    const prefix = id.slice(0, id.lastIndexOf("/") + 1);
    const name = packages.find((each) => `${prefixOf(each)}/` === prefix) ?? "eslint";
    (said[`${name} ${id.slice(prefix.length)}`] ??= []).push(message);
  }
  return said;
}

async function flatEslint(setup) {
  const ESLint = await (await load("eslint")).loadESLint({ useFlatConfig: true });
  const eslint = new ESLint({ overrideConfigFile: true, overrideConfig: await flatConfig(setup) });
  return async (filePath, text) => {
    const [{ messages }] = await eslint.lintText(text, { filePath });
    return byRule(messages, Object.keys(setup.plugins ?? {}));
  };
}

async function oldEslint({ alias }) {
  const linter = new (await load(alias)).Linter();
  const rules = allRules([...linter.getRules().keys()]);
  const config = { parserOptions: { ecmaVersion: 2018, sourceType: "module" }, rules };
  return (filename, text) => byRule(linter.verify(text, config, { filename }), []);
}

async function prettier({ alias = "prettier", printer, options }) {
  const { format } = await load(alias);
  const plugins = printer === "prettier" ? [] : [printer];
  return async (filepath, text) => {
    const output = await format(text, { ...options, plugins, filepath });
    return output === text ? {} : { [`${printer} printer`]: output };
  };
}

async function main() {
  // A cache that expires would otherwise hide on a slow machine.
  const now = Date.now();
  Date.now = () => now;
  const { setup, steps } = JSON.parse(readFileSync(0, "utf8"));
  const judge = await (setup.printer ? prettier : setup.alias ? oldEslint : flatEslint)(setup);
  const answers = [];
  for (const { file, text } of steps) answers.push(await judge(join(process.cwd(), file), text));
  // Plugins may print, and may leave threads running.
  writeFileSync(process.argv[2], JSON.stringify(answers));
  process.exit(0);
}

main();
