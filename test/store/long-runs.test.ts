// Runs over paths share the editors' worker, make way for them, and keep what they have done.
import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, test } from "node:test";
import { ROOT, createProject, flat, waitFor } from "../support/project";
import { fullTier } from "../support/tiers";
import { COUNTING, DECLARED, reporting, sameAsCold, takeLinted, withRule } from "./support";

const COUNT = 60;
const SOURCES = Object.fromEntries(
  Array.from({ length: COUNT }, (_, n) => [`src/${n}.js`, `slow(${n})\n`]),
);

/** Its daemon is running, so that a look at the workers takes no time from a run. */
async function slowProject(t) {
  const wait = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60)";
  const rule = `{ create: () => ({ 'Identifier[name="slow"]': () => void ${wait} }) }`;
  const config = `${flat({ semi: 2 })}${COUNTING}
    module.exports.push({ plugins: { my: { rules: { slow: ${rule} } } }, rules: { "my/slow": 2 } });`;
  const project = createProject(t, { ...DECLARED, ...SOURCES, "eslint.config.js": config });
  await project.workers();
  return project;
}

const lintedSoFar = (project) =>
  project.exists("../linted") ? project.read("../linted").split("\n").length - 1 : 0;

describe("runs over paths", { concurrency: 3 }, () => {
  for (const tools of ["current", "eslint9"]) {
    test(
      `share one worker with the editor and its list, in colour or not (${tools})`,
      fullTier({ except: tools === "current" }),
      async (t) => {
        const project = createProject(
          t,
          {
            ...DECLARED,
            "src/a.js": "f()\n",
            "test/b.js": "g()\n",
            "eslint.config.js": flat({ semi: 2 }),
          },
          tools,
        );
        await project.lint("src/a.js", "typed()");
        const workers = await project.workers();
        for (const args of [["src"], ["--color", "test"], ["--quiet", "src/a.js", "test/b.js"]]) {
          assert.equal(
            (await sameAsCold(project, args)).stdout.includes("\x1b["),
            args.includes("--color"),
          );
        }
        await project.request({ command: "lint-paths", paths: [project.root] });
        assert.deepEqual(await project.workers(), workers);
      },
    );
  }

  test("find no timer of keg's to wait for, though the worker has just answered", async (t) => {
    const timers = 'process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length';
    const project = createProject(t, {
      ...DECLARED,
      "a.js": "",
      "b.js": "",
      "eslint.config.js": withRule(reporting(`${timers} + " timers"`)),
    });
    await project.lint("a.js");
    assert.match((await project.bin("keg-lint", ["b.js"])).stdout, / 0 timers/);
  });

  test("leave the editor's worker without a second config", async (t) => {
    const config = (rules) =>
      `require("fs").appendFileSync(process.env.HOME + "/" + process.pid, "+");${flat(rules)}`;
    const project = createProject(t, {
      ...DECLARED,
      "a.js": "f()\n",
      "inner/b.js": "var b\n",
      "eslint.config.js": config({ semi: 2 }),
      "inner/eslint.config.js": config({ "no-var": 2 }),
    });
    await project.lint("a.js", "typed()");
    const [worker] = await project.workers();
    assert.match((await sameAsCold(project)).stdout, /no-var/);
    assert.deepEqual(await project.lint("a.js", "again()"), ["semi"]);
    assert.ok((await project.workers()).includes(worker));
    assert.equal(project.read(`../${worker}`), "+");
  });

  test("make way for an editor between two files, and end as they would have", async (t) => {
    const project = await slowProject(t);
    const running = project.bin("keg-lint", ["src"]);
    await waitFor(() => lintedSoFar(project) > 2);
    const workers = await project.workers();
    assert.deepEqual(await project.lint("src/59.js", "typed()"), ["semi"]);
    assert.ok(lintedSoFar(project) < COUNT);
    assert.deepEqual(await project.workers(), workers);
    const { code, stdout } = await running;
    assert.deepEqual(
      [code, stdout.match(/semi$/gm).length, lintedSoFar(project)],
      [1, COUNT, COUNT + 1],
    );
  });

  test("go on elsewhere when an editor never rests, and let another command by", async (t) => {
    const project = await slowProject(t);
    let result;
    void project.bin("keg-lint", ["src"]).then((ended) => (result = ended));
    await waitFor(() => lintedSoFar(project) > 2);
    const other = project.bin("keg-lint", ["src/59.js"]).then(({ code }) => [code, result]);
    for (let edit = 0; !result; edit++) await project.lint("src/0.js", `typed(${edit})`);
    assert.equal(result.stdout.match(/semi$/gm).length, COUNT);
    assert.deepEqual(await other, [1, undefined]);
  });

  for (const [title, args] of [
    ["the editors' worker", []],
    ["a worker of their own", ["--parser-options=ecmaVersion:2020"]],
  ]) {
    test(`stop at CTRL-C and keep what was done, in ${title}`, async (t) => {
      const project = await slowProject(t);
      const running = project.bin("keg-lint", [...args, "src"]);
      await waitFor(() => lintedSoFar(project) > COUNT / 2);
      const workers = await project.workers();
      running.child.kill("SIGINT");
      assert.equal((await running).stdout, "");
      await project.lint("src/0.js", "typed()");
      assert.equal((await project.workers()).includes(workers[0]), args.length === 0);
      assert.ok(takeLinted(project).length < COUNT);
      const { stdout } = await project.bin("keg-lint", [...args, "src"]);
      assert.equal(stdout.match(/semi$/gm).length, COUNT);
      assert.ok(takeLinted(project).length < COUNT * 0.8);
    });
  }

  test("show their progress on a terminal, and clear it", async (t) => {
    const project = await slowProject(t);
    const env = { TERM: "xterm", KEG: join(ROOT, "bin/keg-lint") };
    const inTerminal = ["-u", "SYSTEM:$KEG src >../report,pty,stderr", "-"];
    const { stdout } = await project.node(inTerminal, { node: "socat", env });
    assert.match(stdout, new RegExp(`\\d+ of ${COUNT} files\\r\\x1b\\[K$`));
    assert.doesNotMatch(project.read("../report"), /files/);
  });
});
