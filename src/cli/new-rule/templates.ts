import path from "node:path";
import type { Project } from "./project";

export function ruleSource({ format }: Project): string {
  return `// @ts-check

/** @type {import("eslint").Rule.RuleModule} */
const rule = {
  meta: {
    type: "problem",
    docs: { description: "Disallow calls to alert" },
    schema: [],
    messages: { unexpected: "Do not call {{name}}." },
  },
  create(context) {
    return {
      CallExpression(node) {
        const { callee } = node;
        if (callee.type === "Identifier" && callee.name === "alert") {
          const data = { name: callee.name };
          context.report({ node, messageId: "unexpected", data });
        }
      },
    };
  },
};

${format === "module" ? "export default rule;" : "module.exports = rule;"}
`;
}

export function testSource(name: string, ruleFile: string, { usesEslint8 }: Project): string {
  // ESLint 8's RuleTester takes an eslintrc config, and parses ES5 unless told otherwise.
  const optionsKey = usesEslint8 ? "parserOptions" : "languageOptions";
  return `import { describe, it } from "node:test";
import { RuleTester } from "eslint";
import rule from "./${ruleFile}";

RuleTester.describe = describe;
RuleTester.it = it;

const tester = new RuleTester({
  ${optionsKey}: { ecmaVersion: "latest", sourceType: "module" },
});

tester.run("${name}", rule, {
  valid: ["const answer = ask();"],
  invalid: [{ code: "alert(1);", errors: [{ messageId: "unexpected" }] }],
});
`;
}

export function configLines(name: string, ruleFile: string, project: Project): string[] {
  // The suffix keeps a name such as `default` or `globals` from clashing.
  const variable = `${name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())}Rule`;
  const load =
    project.format === "module"
      ? `  import ${variable} from "./eslint-rules/${ruleFile}";`
      : `  const ${variable} = require("./eslint-rules/${ruleFile}");`;
  const definition = `"${name}": ${variable}`;
  const setting = `"local/${name}": "error"`;
  const entry = [
    "  {",
    `    plugins: { local: { rules: { ${definition} } } },`,
    `    rules: { ${setting} },`,
    "  },",
  ];

  if (!project.config) {
    const file = path.join(project.root, "eslint.config.mjs");
    const why = project.hasEslintrc ? " (ESLint then stops reading .eslintrc files)" : "";
    const array = ["  export default [", ...entry.map((line) => `  ${line}`), "  ];"];
    return [`Create ${file}${why}:`, "", load, "", ...array];
  }
  const top = [`Add to the top of ${project.config}:`, "", load, ""];
  if (!project.hasLocalPlugin) return [...top, "and to the list that it exports:", "", ...entry];
  // ESLint refuses a second plugin of the same name.
  return [
    ...top,
    'to the rules of its "local" plugin:',
    "",
    `  ${definition},`,
    "",
    "and to the rules that it turns on:",
    "",
    `  ${setting},`,
  ];
}

/** How to declare the rule stateless. */
export function statelessLines(rule: string, { manifestFile, stateless }: Project): string[] {
  const base = path.dirname(manifestFile);
  const directory = path.dirname(rule);
  const covers = (entry: unknown): boolean =>
    typeof entry === "string" &&
    entry.startsWith(".") &&
    path.join(directory, "/").startsWith(path.join(base, entry, "/"));
  if (stateless?.some(covers)) {
    return [
      `${manifestFile} declares it stateless: it must keep nothing from one file to the next.`,
    ];
  }
  const entry = JSON.stringify(`./${path.relative(base, directory)}`);
  return [
    "If no rule in eslint-rules keeps anything from one file to the next,",
    stateless ? `add to the list "keg.stateless" in ${manifestFile}:` : `add to ${manifestFile}:`,
    "",
    stateless ? `  ${entry}` : `  "keg": { "stateless": [${entry}] }`,
    "",
    "keg takes your word for it. Otherwise each shell run, and each save that the rule can fix,",
    "costs a fresh process, and the rule's answers are not stored.",
  ];
}
