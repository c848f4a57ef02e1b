// Small generated projects for Prettier, and all that a run can change in one.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { ROOT, createProject } from "../support/project";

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

/** Root can read any directory, so it has another user run the commands, if that one can reach keg. */
function otherUser() {
  const user = { uid: 1234, gid: 1234 };
  const canRun = () => spawnSync(process.execPath, [join(ROOT, "bin/keg"), "--help"], user);
  return process.getuid() === 0 && canRun().status === 0 ? user : undefined;
}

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
  const project = createProject(t, {}, null);
  const user = otherUser();
  const node = project.node.bind(project);
  project.node = (args, options) => node(args, { ...user, ...options });
  project.install(toolchain, [name]);
  const handOver = () =>
    user && execFileSync("chown", ["-hR", `${user.uid}:${user.gid}`, project.base]);
  handOver();
  let layout;

  function clear() {
    if (project.exists("pkg/locked")) fs.chmodSync(project.path("pkg/locked"), 0o755);
    const names = fs.readdirSync(project.root).filter((each) => each !== "node_modules");
    for (const each of [...names, "../outside", "node_modules/.cache"]) project.write(each, null);
  }
  project.cleanups.push(clear);

  function reset() {
    clear();
    project.write(layout.files);
    for (const [link, target] of Object.entries(layout.links)) project.link(link, target);
    fs.mkdirSync(project.path("../outside"), { recursive: true });
    for (const [link, target] of Object.entries(layout.hardLinks)) {
      fs.linkSync(project.path(target), project.path(link));
    }
    handOver();
    for (const [path, mode] of Object.entries(layout.modes)) fs.chmodSync(project.path(path), mode);
  }

  function entries(directory) {
    return fs.readdirSync(project.path(directory)).flatMap((each) => {
      const name = join(directory, each);
      if (each === "node_modules") return [];
      const stats = fs.lstatSync(project.path(name), { bigint: true });
      const isOpen = stats.isDirectory() && stats.mode & 0o400n;
      return [[name, stats], ...(isOpen ? entries(name) : [])];
    });
  }

  /** Gives the result of `action`, and each file's content and metadata after it. */
  async function observe(action) {
    const all = () => [...entries("."), ...entries("../outside")];
    const before = new Map(all());
    const result = await action();
    const files = all().map(([name, stats]) => {
      const { mode, uid, gid, nlink, ino, mtimeNs } = stats;
      const content = stats.isFile() && {
        bytes: project.read(name, "latin1"),
        isSameFile: ino === before.get(name)?.ino,
        wasWritten: mtimeNs !== before.get(name)?.mtimeNs,
      };
      return [name, { mode, uid, gid, nlink, ...content }];
    });
    return { ...result, files: Object.fromEntries(files) };
  }

  return { project, reset, observe, generate: () => (layout = plan(random, major)) };
}
