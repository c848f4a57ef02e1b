// Small generated projects for Prettier.
import { join } from "node:path";
import { createWorkspace } from "./workspace";

const DIRECTORIES = [".", "src", "src/deep", "pkg", "vendor/lib", "[id] é"];
const SOURCES = {
  "a.js": 'if(a){f( "b",x=>x )}\n',
  "B.ts": 'let a:{"b":1,"c-d":2}\r\n',
  "kept.js": "// prettier-ignore\nf( 1 )\ng( 2 )\n",
  "marked.js": "\uFEFF/** @format */\nf( 1 )\n",
  "pretty.json": "{}\n",
  "style.css": "/* prettier-ignore */\na{b:c}\nd{e:f}\n",
  "notes.md": "*   a\n    b\n\n```js\nf( 1 )\n```\n",
  "broken.js": "let = = 1\n",
  "data.unknown": '{"a":1}\n',
  script: "#!/usr/bin/env node\nf( 1 )\n",
};
const CONFIGS = [
  [".prettierrc", "semi: false\n"],
  [".prettierrc.json", '{"overrides":[{"files":"*.unknown","options":{"parser":"json"}}]}'],
  ["prettier.config.js", "module.exports = { singleQuote: true, tabWidth: 8 };\n"],
  ["package.json", '{"prettier":{"requirePragma":true}}'],
  [".editorconfig", "[*]\nindent_style = tab\n"],
];
const PATTERNS = [
  "vendor/",
  "*.md",
  "/a.js",
  "deep",
  "src/*\n!src/a.js",
  "b.TS",
  "\\[id]*",
  "lib/",
];

function plan({ below, pick }, major) {
  const files = { "package.json": "{}\n", ".git/HEAD": "", ".prettierrc": "{}\n" };
  const [modes, links, hardLinks, kinds] = [{}, {}, {}, new Set()];
  const may = (kind, action) => below(4) > 0 && (kinds.add(kind), action());
  const patterns = () =>
    `# A comment.\n${pick(PATTERNS)}${pick(["\n", "\r\n"])}${pick(PATTERNS)}\n`;

  const sources = DIRECTORIES.flatMap((directory) =>
    [0, 1, 2].map(() => {
      const [name, text] = pick(Object.entries(SOURCES));
      files[join(directory, name)] = text;
      modes[join(directory, name)] = pick([0o644, 0o600, 0o755, 0o664]);
      return join(directory, name);
    }),
  );
  for (const directory of ["src", "pkg", "vendor/lib"]) {
    const [name, text] = pick(CONFIGS);
    may("a nested config", () => (files[join(directory, name)] = text));
  }
  files[".prettierignore"] = `${patterns()}locked\n`;
  may("a .gitignore", () => (files[".gitignore"] = patterns()));
  // Only Prettier 3 can be told of several ignore files, as a save heeds them. It then tries each
  // on files outside its directory too, so these patterns are anchored.
  if (major === 3)
    may(
      "a nested ignore file",
      () => (files["pkg/.prettierignore"] = pick(["/*.js\n", "/*.md\n/script"])),
    );
  may("a submodule", () => (files["vendor/lib/.git"] = "gitdir: ../../.git/modules/lib\n"));
  may("a link to a file", () => {
    files["../outside/a.js"] = SOURCES["a.js"];
    links["src/link.js"] = "../../outside/a.js";
  });
  may("a link to a directory", () => {
    files["../outside/directory/a.js"] = SOURCES["a.js"];
    links["linked"] = "../outside/directory";
  });
  may("a hard link", () => (hardLinks["../outside/hard"] = pick(sources)));
  may("an unreadable directory", () => {
    files["pkg/locked/a.js"] = SOURCES["a.js"];
    modes["pkg/locked"] = 0;
  });
  return { files, modes, links, hardLinks, kinds, sources: [...new Set(sources)] };
}

/** One project and its daemon, whose files `generate` replaces and `reset` puts back. */
export function generatedProject(t, random, [major, toolchain, name]) {
  const { project, layOut, observe } = createWorkspace(t, toolchain, name, {
    comparesCaches: true,
  });
  let layout;
  const generate = () => (layout = plan(random, major));
  return { project, observe, generate, reset: () => layOut(layout) };
}
