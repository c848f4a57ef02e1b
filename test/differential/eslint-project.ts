// Small generated projects for ESLint, and command lines from its own table of options.
import { join } from "node:path";

const DIRECTORIES = [".", "src", "src/deep", "pkg", "vendor/lib", "[id] é", ".hidden"];
const NAMES = ["a.js", "B.js", "c.gen.js", "d.jsx", ".e.js", "f.mjs"];
const LINES = [
  "var one = 1\n",
  "var two = 'é😀';\nvar three\n",
  "if (a) f();;\r\n",
  "void 0;\n",
  "// eslint-disable-next-line semi\nf()\n",
  "g(); // eslint-disable-line no-console\n",
  "/* eslint-disable no-console */\nf();\n/* eslint-enable */\n",
  "/* eslint quotes: [2, 'single'] */\nf(\"x\");\n",
];
const RULES = ["semi", "no-var", "quotes", "curly", "no-undef", "no-extra-semi", "no-console"];
const PATTERNS = ["**/*.gen.js", "src/deep/", "pkg/a.js", "!.hidden/", "**/B.js", "pkg/"];

/** Values to try. Any other flag that needs one is left out. */
const VALUES = {
  "cache-location": ["other-cache"],
  "cache-strategy": ["content"],
  concurrency: ["off", "2"],
  env: ["node"],
  ext: [".jsx", "js,mjs"],
  "fix-type": ["layout", "suggestion,problem"],
  format: ["json", "stylish"],
  global: ["f", "a,g:true"],
  "ignore-pattern": ["src/", "!vendor/"],
  "max-warnings": ["0", "100"],
  "output-file": ["out/report"],
  "parser-options": ["ecmaVersion:2018"],
  "print-config": ["src/a.js"],
  "report-unused-disable-directives-severity": ["off", "error"],
  "report-unused-inline-configs": ["warn"],
  rule: ["semi: 0", "quotes: [1, single]"],
  "stdin-filename": ["pkg/a.js"],
  "suppress-rule": ["no-var"],
  "suppressions-location": ["eslint-suppressions.json"],
};
/** These start other programs, or print times or the machine's state. */
const LEFT_OUT = /^(init|mcp|inspect-config|debug|env-info|stats|help|version|stdin)$/;

/** `hasOwnConfigs`: whether the command gives a directory the config that lies in it. */
export function generateLayout({ below, pick }, { isFlat, hasOwnConfigs, hasSuppressions }) {
  const files = { "package.json": "{}\n", ".git/HEAD": "" };
  const [modes, links, hardLinks, kinds] = [{}, {}, {}, new Set()];
  const may = (kind, action) => below(4) > 0 && (kinds.add(kind), action());
  const source = () =>
    pick(["", "", "", "\uFEFF"]) +
    (below(15) ? [0, 1, 2].map(() => pick(LINES)).join("") : "var = = 1\n");

  function addConfig(directory, ignores) {
    const rules = Object.fromEntries(RULES.map((rule) => [rule, pick([0, 1, 2, 2])]));
    if (isFlat) {
      const config = [{ ignores }, { rules }, { files: [pick(["**/*.jsx", "src/*.jsx"])] }];
      files[join(directory, "eslint.config.js")] = `module.exports = ${JSON.stringify(config)};\n`;
      return;
    }
    files[join(directory, ".eslintrc.json")] = JSON.stringify({
      root: directory === "." || below(2) === 0,
      parserOptions: { ecmaVersion: 6, sourceType: "module" },
      rules,
      overrides: [{ files: ["*.jsx"], rules: { semi: 2 } }],
    });
    if (directory === ".") files[".eslintignore"] = ignores.join(pick(["\n", "\r\n"]));
  }

  const sources = new Set(
    DIRECTORIES.flatMap((directory) => [0, 1].map(() => join(directory, pick(NAMES)))),
  );
  for (const name of sources) {
    files[name] = source();
    modes[name] = pick([0o644, 0o600, 0o755, 0o664]);
  }
  addConfig(".", ["vendor/", "data/", pick(PATTERNS), pick(PATTERNS)]);
  may("a vendored config", () => addConfig("vendor/lib", []));
  if (hasOwnConfigs) may("a nested config", () => addConfig("pkg", [pick(PATTERNS)]));
  may("a submodule", () => (files["vendor/lib/.git"] = "gitdir: ../../.git/modules/lib\n"));
  may("a link to a file", () => {
    files["../outside/a.js"] = source();
    links["src/link.js"] = "../../outside/a.js";
  });
  may("a link to a directory", () => {
    files["../outside/directory/a.js"] = source();
    links["linked"] = "../outside/directory";
  });
  may("a hard link", () => (hardLinks["../outside/hard"] = pick([...sources])));
  may("an unreadable directory", () => {
    files["data/pg/a.js"] = source();
    modes["data/pg"] = 0;
  });
  if (hasSuppressions) {
    const entry = () => [
      pick([...sources]),
      { [pick(RULES.slice(0, 2))]: { count: 1 + below(2) } },
    ];
    const entries = Array.from({ length: 6 }, entry);
    may("suppressions", () => (files["eslint-suppressions.json"] = Object.fromEntries(entries)));
  }
  return { files, modes, links, hardLinks, kinds, sources: [...sources] };
}

/** The flags in ESLint's help, each with its short name and values to try. */
export function optionTable(help) {
  const rows = [...help.matchAll(/^ {2}(?:-(\w), )?--([\w-]+)( [\w[])?/gm)];
  return rows.flatMap(([, short, name, type]) => {
    if (LEFT_OUT.test(name) || (type && !VALUES[name])) return [];
    return { short, name, values: VALUES[name] };
  });
}

function spell({ pick }, { short, name, values }) {
  if (!values) {
    const opposite = name.startsWith("no-") ? name.slice(3) : `no-${name}`;
    return [pick([`--${name}`, `--${name}`, `--${name}=true`, `--${opposite}=false`])];
  }
  const [flag, value] = [short ? pick([`-${short}`, `--${name}`]) : `--${name}`, pick(values)];
  return pick([[`${flag}=${value}`], [flag, value]]);
}

export function commandLine(random, table, sources) {
  const { below, pick } = random;
  const flags = Array.from({ length: below(4) }, () => spell(random, pick(table))).flat();
  if (below(6) === 0) {
    return { args: [...flags, "--stdin", "--stdin-filename", pick(sources)], input: pick(LINES) };
  }
  const fix = pick([[], ["--fix"], ["--fix"], ["--fix=true"]]);
  const paths = pick([
    [pick(sources)],
    ["."],
    ["."],
    ["src", "pkg"],
    ["src/**/*.js"],
    ["vendor/lib"],
  ]);
  const args = pick([
    [...fix, ...flags, ...paths],
    [...paths, ...flags, ...fix],
    [...flags, ...fix, "--", ...paths],
  ]);
  // Stdin stays open, as a hook runner leaves it.
  return { args, input: null };
}
