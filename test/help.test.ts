import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT } from "./support/project";

const read = (path) => fs.readFileSync(join(ROOT, path), "utf8");
const matches = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match[1]);
const help = read("doc/keg.txt");
const tags = matches(help, /\*([\w:#().-]+)\*/g);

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
    ...matches(scripts, /keg#Var\([\w:.]+, '(keg_\w+)'/g),
  ];
  const groups = [
    matches(scripts, /^command! .*?(Keg\w+)/gm).map((name) => `:${name}`),
    options.flatMap((name) => [`g:ale_${name}`, `b:ale_${name}`]),
    matches(scripts, /registry#Add\('(\w+)'/g).map((name) => `keg-fixer-${name}`),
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

test("the help's tags are unique, and its links to them hold", () => {
  assert.deepEqual(tags, [...new Set(tags)]);
  const links = matches(help, /\|((?:keg|:Keg|g:ale_keg|KEG_)[^|\s]*)\|/g);
  assert.ok(links.length > 0);
  assert.deepEqual(
    links.filter((link) => !tags.includes(link)),
    [],
  );
});
