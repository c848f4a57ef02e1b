import fs from "node:fs";
import path from "node:path";
import { MODULE_EXTENSIONS } from "../../project/script";
import { writeSafelySync } from "../../write/safe-write";
import { inspectProject } from "./project";
import { configLines, ruleSource, statelessLines, testSource } from "./templates";

/**
 * Writes a local rule and its test, and says how to use them. `files` are absolute, the rule first.
 * Throws, having written nothing, if the name is bad or taken.
 */
export function newRule(name: string, cwd: string): { files: string[]; instructions: string } {
  // This is also what makes the name safe in a path, in source code and in a shell command.
  if (!/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(name)) {
    throw new Error(
      `Cannot name a rule ${JSON.stringify(name)}: start with a letter, and use lower-case letters, digits and single hyphens, as in no-alert.`,
    );
  }
  const project = inspectProject(path.resolve(cwd));
  const stem = path.join(project.root, "eslint-rules", name);
  // JavaScript, because a teammate's ESLint cannot load TypeScript unaided; and an extension that
  // means the same whatever `type` package.json has.
  const rule = stem + (project.format === "module" ? ".mjs" : ".cjs");
  const test = `${stem}.test.mts`;

  const taken = [...MODULE_EXTENSIONS.map((extension) => stem + extension), test].find((file) =>
    fs.lstatSync(file, { throwIfNoEntry: false }),
  );
  if (taken) throw new Error(`${taken} already exists. Choose another name, or remove it.`);

  createAll([
    [rule, ruleSource(project)],
    [test, testSource(name, path.basename(rule), project)],
  ]);
  const instructions = [
    ...configLines(name, path.basename(rule), project),
    "",
    "Run the test with:",
    "",
    `  npx tsx --test ${path.relative(cwd, test)}`,
    "",
    ...statelessLines(rule, project),
  ];
  return { files: [rule, test], instructions: instructions.join("\n") };
}

/** Creates all of the files, or none. */
function createAll(files: [file: string, text: string][]): void {
  const created: string[] = [];
  try {
    for (const [file, text] of files) {
      const directory = fs.mkdirSync(path.dirname(file), { recursive: true });
      if (directory) created.push(directory);
      writeSafelySync({ path: file, text, expectedHash: null });
      created.push(file);
    }
  } catch (error) {
    for (const each of created.reverse()) fs.rmSync(each, { recursive: true });
    throw error;
  }
}
