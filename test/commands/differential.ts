// Runs a command line through one of keg's commands and through the real tool, and compares all
// that can be seen: stdout, stderr, the exit code and the files afterwards.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { parse } from "shell-quote";

/** The project's files, without its packages. */
function snapshot(project, directory = ".") {
  const files = {};
  for (const entry of fs.readdirSync(project.path(directory), { withFileTypes: true })) {
    const name = join(directory, entry.name);
    if (entry.name === "node_modules") continue;
    if (entry.isDirectory()) Object.assign(files, snapshot(project, name));
    else files[name] = project.read(name);
  }
  return files;
}

/** Times, process ids and the frames of a stack differ between any two runs. */
export function steady(text) {
  return text
    .replace(/\d+ms\b/g, "0ms")
    .replace(/\(node:\d+\)/g, "(node)")
    .replace(/^(\[error\])? +at .*\n/gm, "");
}

/** Observes a run, and puts the files back as they were. */
async function observe(project, command) {
  const before = snapshot(project);
  const { code, stdout, stderr } = await command();
  const written = {};
  const after = snapshot(project);
  for (const name of Object.keys({ ...before, ...after })) {
    if (before[name] === after[name]) continue;
    // A cache holds the times of files.
    written[name] = name.endsWith("cache") ? "a cache" : after[name];
    project.write(name, before[name] ?? null);
  }
  return { code, stdout: steady(stdout), stderr: steady(stderr), written };
}

/** A row is a command line, the exit code that it must give, and any options for the process. */
export async function compare(project, command, real, rows) {
  for (const [line, code, options] of rows) {
    const args = parse(line);
    const expected = await observe(project, () => real(args, options));
    const actual = await observe(project, () => project.bin(command, args, options));
    assert.deepEqual({ line, ...actual }, { line, ...expected });
    assert.equal(actual.code, code, `${line}\n${actual.stdout}${actual.stderr}`);
  }
}
