import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { ALE_DIR, EDITORS } from "./support/editor";
import { ROOT } from "./support/project";

const read = (path) => fs.readFileSync(join(ROOT, path), "utf8");
const matches = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match[1]);
const help = read("doc/keg.txt");
const tags = matches(help, /\*([\w:#().<>-]+)\*/g);
const aleHelp = () =>
  ["ale", "ale-javascript"].map((name) => fs.readFileSync(`${ALE_DIR}/doc/${name}.txt`)).join("");

function sourcesIn(directory) {
  const names = fs.readdirSync(join(ROOT, directory), { recursive: true });
  return names
    .filter((name) => /\.(vim|ts)$/.test(name))
    .map((name) => read(join(directory, name)));
}

test("each command, option, fixer and variable has its help tag", () => {
  const scripts = [...sourcesIn("autoload"), ...sourcesIn("plugin")].join("\n");
  const options = [
    ...matches(read("autoload/keg.vim"), /^\\ +'(keg_\w+)':/gm),
    ...matches(scripts, /^let g:ale_(keg_\w+)/gm),
    ...matches(scripts, /keg#Var\([\w:.]+, '(keg_\w+)'/g),
  ];
  const groups = [
    matches(scripts, /^command! .*?(Keg\w+)/gm).map((name) => `:${name}`),
    options.flatMap((name) => [`g:ale_${name}`, `b:ale_${name}`]),
    matches(scripts, /(?:registry#Add\(|'fixer': )'(\w+)'/g).map((name) => `keg-fixer-${name}`),
    matches(sourcesIn("src").join("\n"), /\b(KEG_(?!BUILD|PRIVATE_)[A-Z_]+)\b/g),
  ];
  for (const wanted of groups) {
    assert.ok(wanted.length >= 3);
    assert.deepEqual(
      wanted.filter((tag) => !tags.includes(tag)),
      [],
    );
  }
});

test("the help's tags are unique, and each link leads to one of keg's, ALE's or Vim's", () => {
  assert.deepEqual(tags, [...new Set(tags)]);
  const listing = "put =readfile($VIMRUNTIME . '/doc/tags') | %print | quit!";
  const vimTags = execFileSync(EDITORS[0], ["-u", "NONE", "-i", "NONE", "-es", "-c", listing]);
  const known = new Set([
    ...tags,
    ...matches(aleHelp(), /\*([^*\s]+)\*/g),
    ...matches(String(vimTags), /^(\S+)/gm),
  ]);
  const links = matches(help, /(?<!\w)\|([^|\s]+)\|/g);
  assert.ok(links.length > 0);
  assert.deepEqual(
    links.filter((link) => !known.has(link) && !known.has(`:${link}`)),
    [],
  );
});

test("each link between the pages leads to a file and a heading", () => {
  const anchorOf = (title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  const docs = fs.readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
  const pages = ["README.md", ...docs.map((name) => `docs/${name}`)];
  const links = pages.flatMap((page) =>
    matches(read(page), /\]\((?!https?:)([^)]+)\)/g).map((link) => [page, ...link.split("#")]),
  );
  assert.ok(links.length > 0);
  const broken = links.filter(([page, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    if (!fs.existsSync(join(ROOT, target))) return true;
    return (
      anchor &&
      !matches(read(target), /^#+ (.*)/gm)
        .map(anchorOf)
        .includes(anchor)
    );
  });
  assert.deepEqual(broken, []);
});

test("outside ale.vim, only what ALE's help documents is used", () => {
  const documented = matches(aleHelp(), /\*((?:g:)?ale[#_][\w#]+)(?:\(\))?\*/g);
  const others = [...sourcesIn("autoload"), ...sourcesIn("plugin")]
    .filter((script) => script !== read("autoload/keg/ale.vim"))
    .join("\n")
    // A tool's file names ALE's handler for it, which only plain jobs use.
    .replace(/^\s*".*|'job_handlers': .*/gm, "");
  const used = matches(others, /(?<!keg#)\b(ale#[\w#]+|g:ale_(?!keg)\w+)/g);
  assert.ok(used.includes("ale#linter#Define"));
  assert.deepEqual(
    used.filter((name) => !documented.includes(name)),
    [],
  );
});
