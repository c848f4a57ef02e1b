// Each writing command is stopped at each step of its writing, and the files are then examined.
// The first tier runs a seeded sample of the combinations, and the full tier every one.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { createProject, flat } from "../support/project";
import { seeded } from "../support/random";
import { byTier, fullTier } from "../support/tiers";

const SIGNALS = ["SIGKILL", "SIGTERM", "SIGINT", "SIGHUP"];
const SOURCES = { "a.js": "var a = 1\nf( a )\n", "linked.js": "var b = 'é'\n\n\n\ng( b )\n" };
const SETUP = { "eslint.config.js": flat({ semi: 2, "no-undef": 1 }), ".prettierrc": "{}" };
const files = Object.keys(SOURCES);

/** `share` is how many of the steps get a fault by default. */
const COMMANDS = {
  "--fix": { command: ["keg-lint", "--fix", ...files], share: 1 },
  "--write": { command: ["keg-format", "--write", ...files], share: 0.5 },
  "-o": {
    command: ["keg-lint", "--rule", "semi: 1", "-o", "report", ...files],
    more: { report: "old\n" },
    share: 0.5,
  },
  suppressions: {
    command: ["keg-lint", "--suppress-all", ...files],
    more: { "eslint-suppressions.json": "{}" },
    share: 0.5,
  },
  "a cold --fix": { command: ["keg-lint", "--fix", ...files], env: { TIMING: "1" }, share: 0.3 },
  "a cold --write": {
    command: ["keg-format", "--experimental-cli", "--no-cache", "--write", ...files],
    env: { TIMING: "" },
    // It has steps of its own, on a temporary file, before keg's.
    share: 0.1,
  },
  "new-rule": { command: ["keg", "new-rule", "mine"], share: 0.5 },
  xo: { command: ["keg-lint", "--fix", ...files], tools: "xo", share: 0.1 },
};

const TRIES_ALL = byTier("every fault at every step of a write", { first: false, full: true });

function snapshot(project, directory = ".") {
  return Object.fromEntries(
    fs.readdirSync(project.path(directory), { withFileTypes: true }).flatMap((entry) => {
      const name = join(directory, entry.name);
      if (entry.name === "node_modules") return [];
      return entry.isDirectory()
        ? Object.entries(snapshot(project, name))
        : [[name, project.read(name)]];
    }),
  );
}

describe("a command that is stopped as it writes", { concurrency: 2 }, () => {
  for (const [title, { command, more, env, tools, share }] of Object.entries(COMMANDS)) {
    test(`${title} leaves each file old or new`, fullTier({ except: !tools }), async (t) => {
      const random = seeded(11);
      const setup = tools ? { "package.json": { devDependencies: { xo: "*" } } } : SETUP;
      const project = createProject(t, { ...setup, ...SOURCES, ...more }, tools);
      fs.linkSync(project.path("linked.js"), project.path("../other-name"));
      project.env.NODE_OPTIONS = `--require ${JSON.stringify(join(__dirname, "inject.js"))}`;
      const [name, ...args] = command;
      const old = snapshot(project);

      async function runWith(plan) {
        // A config that is seen half written would cost the worker that is to be the victim.
        for (const [each, text] of Object.entries(snapshot(project)))
          if (text !== old[each]) project.write(each, old[each] ?? null);
        // A kill may have left xo's own cache half written, which keg would then refuse.
        if (tools) project.write("node_modules/.cache", null);
        project.write("../plan.json", { done: 0, ...plan });
        const { code, stderr } = await project.bin(name, args, { env });
        const steps = project.exists("../plan.json") && JSON.parse(project.read("../plan.json"));
        return { code, stderr, steps: steps.done, now: snapshot(project) };
      }

      const { code: usual, steps, now: fresh } = await runWith({ role: "writer" });
      assert.notDeepEqual(fresh, old);
      assert.notEqual(usual, 2);
      assert.ok(steps >= 6, `${steps} steps`);

      /** It names what was left, and keeps a backup for just as long as its file is torn. */
      async function checkNextRun(left, strays, where) {
        const torn = Object.keys(fresh).find(
          (each) => ![old[each], fresh[each]].includes(left[each]),
        );
        // Prettier's experimental command has a temporary file of its own.
        const backup = strays.find((each) => each.includes(".keg-"));
        if (!backup) return;
        const { code, stderr } = await project.bin("keg-format", ["--check", "a.js"]);
        assert.ok(stderr.includes(project.path(backup)), `${stderr} after ${where}`);
        assert.equal(project.exists(backup), torn !== undefined, where);
        assert.equal(code === 2, torn !== undefined, where);
      }

      async function check(plan) {
        const { code, stderr, steps, now } = await runWith(plan);
        const where = `seed ${random.seed}, ${JSON.stringify(plan)}: ${code} ${stderr}`;
        assert.equal(steps, undefined, `the step is reached: ${where}`);
        const isWriterKilled = plan.signal === "SIGKILL" && plan.role === "writer" && !plan.victim;
        const strays = Object.keys(now).filter((each) => !(each in fresh));
        if (!isWriterKilled) assert.deepEqual(strays, [], where);
        for (const each of Object.keys(fresh)) {
          if (now[each] === old[each] || now[each] === fresh[each]) continue;
          assert.ok(
            strays.some((stray) => now[stray] === old[each]),
            where,
          );
        }
        if (strays.length > 0) await checkNextRun(now, strays, where);
        if (code === 0 || code === usual) assert.deepEqual(now, fresh, where);
        if (plan.error && code !== usual) assert.ok(code === 2 && /ENOSPC/.test(stderr), where);
        // Neither the daemon nor a worker has any part in the writing.
        if (plan.victim && plan.role === "writer")
          assert.deepEqual([code, now], [usual, fresh], where);
      }

      const faults = [...SIGNALS.map((signal) => ({ signal })), { error: true }];
      for (let step = 1; step <= steps; step++) {
        const some = share === 1 ? [faults[0], faults[1 + (step % 3)], faults[4]] : [];
        if (some.length === 0 && random.below(100) < 100 * share) some.push(random.pick(faults));
        for (const fault of TRIES_ALL ? faults : some)
          await check({ role: "writer", step, ...fault });
      }
      if (env || name === "keg") return;

      // Each kill costs a new worker, and xo takes many seconds to load.
      const killsAll = TRIES_ALL && !tools;
      for (const role of ["worker", "writer"]) {
        for (const victim of ["worker", "daemon"]) {
          if (!TRIES_ALL && share < 1 && role === "writer") continue;
          for (const signal of killsAll ? SIGNALS : [random.pick(SIGNALS)]) {
            const count = (await runWith({ role })).steps;
            const all = Array.from({ length: count }, (_, index) => index + 1);
            for (const step of killsAll ? all : [random.pick(all)]) {
              if (killsAll) await runWith({ role });
              const { pid, workers } = await project.status();
              await check({
                role,
                step,
                signal,
                victim: victim === "daemon" ? pid : workers[0].pid,
              });
            }
          }
        }
      }
    });
  }
});
