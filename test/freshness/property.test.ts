// Random changes to a project, with the audit off. Each warm answer must equal a cold run's.
// Every kind of change is made in each round. The full tier compares after each single change,
// KEG_ROUNDS sets the rounds, and KEG_PRIVATE_ADAPTERS=0 turns all adapters off.
import assert from "node:assert/strict";
import fs from "node:fs";
import { describe, test } from "node:test";
import { createProject } from "../support/project";
import { seeded } from "../support/random";
import { coldFormat, coldResult, places } from "../support/reference";
import { ROUNDS, byTier, fullTier } from "../support/tiers";
import { STACKS } from "./stacks";

const COMPARISONS_PER_ROUND = byTier("a cold run after each change", {
  first: 2,
  full: Infinity,
});

/** Each is a function of how often it has been made. */
function changesOf(project, { files, changes = {}, unsaved = {}, linted }, random) {
  const git = async (...args) => {
    const identity = ["-c", "user.name=t", "-c", "user.email=t@t"];
    const { code, stderr } = await project.node([...identity, ...args], { node: "git" });
    assert.equal(code, 0, stderr);
  };
  const varying = Object.entries(files).filter(([, contents]) => contents.length > 1);
  const sources = varying.map(([name]) => name).filter((name) => name.startsWith("src/"));
  return {
    ...Object.fromEntries([
      ...varying.map(([name, each]) => [
        name,
        (turn) => project.write(name, each[turn % each.length]),
      ]),
      ...Object.entries(changes).map(([name, change]) => [name, (turn) => change(project, turn)]),
      ...Object.entries(unsaved).map(([name, text]) => [
        `typing in ${name}`,
        () => project.lint(name, text),
      ]),
    ]),
    rename() {
      const name = random.pick(
        sources.filter((each) => each !== linted[0] && project.exists(each)),
      );
      if (name)
        fs.renameSync(project.path(name), project.path(name.replace(/(\.\w+)$/, "-moved$1")));
    },
    // Each branch keeps what the other never saw.
    async "switch branches"(turn) {
      await git("add", "--all");
      await git("commit", "--allow-empty", "--message", "work");
      await git("checkout", turn % 2 ? "other" : "main");
    },
    async start() {
      await git("init", "--initial-branch", "main");
      await git("add", "--all");
      await git("commit", "--message", "start");
      await git("branch", "other");
    },
  };
}

describe("after any changes, warm answers equal the commands' own", { concurrency: 2 }, () => {
  for (const [title, stack] of Object.entries(STACKS)) {
    test(title, fullTier({ except: title.includes("many parts") }), async (t) => {
      const random = seeded(3);
      const project = createProject(t, { ".git": null, ".gitignore": "node_modules" }, stack.tools);
      Object.assign(project.env, {
        KEG_AUDIT: "0",
        KEG_PRIVATE_ADAPTERS: process.env.KEG_PRIVATE_ADAPTERS,
      });
      for (const [name, [first]] of Object.entries(stack.files)) project.write(name, first);
      for (const change of Object.values(stack.changes ?? {})) change(project, 0);
      const { start, ...changes } = changesOf(project, stack, random);
      await start();

      const history = [];
      const answers = new Set();
      const present = () => stack.linted.filter((file) => project.exists(file));
      const formats = (format) => (stack.formats ? format(stack.linted[0]) : undefined);
      const warm = async (file) => [
        places(await project.problems(file)),
        await formats((each) => project.format(each)),
      ];
      const cold = async (file) => [
        places(
          (await coldResult(project, file, { flags: ["--pass-on-unpruned-suppressions"] }))
            .messages,
        ),
        await formats((each) => coldFormat(project, each)),
      ];

      for (let round = 0; round < ROUNDS; round++) {
        const names = Object.keys(changes);
        const stride = Math.max(Math.ceil(names.length / COMPARISONS_PER_ROUND), 1);
        for (let step = 1; names.length > 0; step++) {
          // The worker reads, and may keep, each state on the way.
          for (const file of present()) answers.add(JSON.stringify(await warm(file)));
          const [name] = names.splice(random.below(names.length), 1);
          history.push(name);
          await changes[name](history.filter((each) => each === name).length);
          if (step % stride !== 0 && names.length > 0) continue;

          const file = names.length === 0 ? stack.linted[0] : random.pick(present());
          const [actual, expected] = await Promise.all([warm(file), cold(file)]);
          const where = `seed ${random.seed}, ${file}: ${history.join(", ")}`;
          assert.deepEqual(actual, expected, where);
          assert.deepEqual(await warm(file), expected, `remembered, ${where}`);
        }
      }
      assert.ok(answers.size > 1, "the changes made a difference");
    });
  }
});
