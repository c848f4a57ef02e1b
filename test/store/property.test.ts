// Random edits to a project, each followed by a whole run that must equal a cold one. Each round has
// every kind of step once. KEG_ROUNDS sets the rounds, and the full tier compares after each step.
import assert from "node:assert/strict";
import fs from "node:fs";
import { describe, test } from "node:test";
import { createProject } from "../support/project";
import { seeded } from "../support/random";
import { tsconfig, typedConfig } from "../support/typed";
import { ROUNDS, byTier, fullTier } from "../support/tiers";
import { COUNTING, DECLARED, sameAsCold, savedFiles, takeLinted } from "./support";

const STRIDE = byTier("a cold run after each stored run", { first: 3, full: 1 });
const NAMES = ["a", "b", "c", "d", "e", "f"];

const config = (parserOptions, severity) =>
  `${typedConfig(parserOptions, { "ts/no-floating-promises": severity, "ts/no-unsafe-call": 2, "ts/no-deprecated": 1 })}
  module.exports.push({
    files: ["**/*.ts"],
    plugins: { x: require("eslint-plugin-import-x").importX },
    settings: {
      "import-x/resolver-next": [require("eslint-import-resolver-typescript").createTypeScriptImportResolver()],
      "import-x/extensions": [".ts"],
    },
    rules: { "x/no-cycle": 2, "x/no-unresolved": 2, "x/named": 2 },
  });${COUNTING}`;

/** A module gives what the one that it imports gives, so a type travels along a chain. */
function textOf({ kind, from, extra = "" }) {
  const own = {
    plain: "export function go() {}",
    async: "export async function go() {}",
    deprecated: "/** @deprecated */\nexport function go() {}",
    passing: `import { go as inner } from "./${from}";\ninner();\nexport function go() { return inner(); }`,
    reexport: `export * from "./${from}";`,
  }[kind];
  return `${own}\nlater();\n${extra}\n`;
}

function stepsOf(project, parserOptions, random) {
  const modules = new Map(
    NAMES.map((name, n) => [
      name,
      n % 3 ? { kind: "passing", from: NAMES[n - 1] } : { kind: "plain" },
    ]),
  );
  const path = (name) => `src/${name}.ts`;
  const any = () => random.pick([...modules.keys()]);
  function change(name, part) {
    modules.set(name, { ...modules.get(name), ...part });
    project.write(path(name), textOf(modules.get(name)));
  }
  const source = () => [...modules].find(([, { from }]) => !from)?.[0] ?? any();
  const flip = (name, ...texts) =>
    project.write(
      name,
      project.exists(name) && project.read(name) === texts[0] ? texts[1] : texts[0],
    );
  for (const name of NAMES) change(name, {});
  project.write({ "eslint.config.js": config(parserOptions, 2), "tsconfig.json": tsconfig() });

  return {
    type: (name = source()) =>
      change(name, {
        kind: modules.get(name).kind === "async" ? "plain" : "async",
        from: undefined,
      }),
    comment: () => change(source(), { kind: "deprecated", from: undefined }),
    import: () => change(any(), { kind: "passing", from: any() }),
    "re-export": () => change(any(), { kind: "reexport", from: any() }),
    cycle() {
      const [name, { from }] = [...modules].findLast(([, each]) => modules.has(each.from)) ?? [
        any(),
        { from: any() },
      ];
      change(from, { extra: `export const lazy = () => import("./${name}");` });
    },
    global: () => flip("src/globals.d.ts", "declare function later(): Promise<void>;", null),
    augmentation: () => change(any(), { extra: "declare global { function later(): void; }" }),
    rename(name = any()) {
      const to = name.endsWith("2") ? name[0] : `${name}2`;
      fs.renameSync(project.path(path(name)), project.path(path(to)));
      modules.set(to, modules.get(name)).delete(name);
    },
    config: () => flip("eslint.config.js", config(parserOptions, 1), config(parserOptions, 2)),
    tsconfig: () =>
      flip(
        "tsconfig.json",
        JSON.stringify(tsconfig({ strict: false })),
        JSON.stringify(tsconfig()),
      ),
    typing: () =>
      project.lint(
        path(source()),
        "export async function go() {}\ndeclare global { function later(): Promise<1>; }",
      ),
    "a list": () => project.request({ command: "lint-paths", paths: [project.path(path(any()))] }),
    restart: () => project.bin("keg", ["stop"]),
    damage() {
      for (const file of savedFiles(project))
        fs.truncateSync(file, random.below(fs.statSync(file).size));
    },
  };
}

describe("after any edits, a whole run equals a cold one", { concurrency: 2 }, () => {
  const setups = {
    projectService: { projectService: true },
    project: { project: "./tsconfig.json" },
  };
  for (const [index, [title, parserOptions]] of Object.entries(setups).entries()) {
    test(title, fullTier({ except: index === 0 }), async (t) => {
      const random = seeded(62 + index);
      const project = createProject(t, DECLARED, "plugins");
      project.env.KEG_AUDIT = "0";
      const steps = stepsOf(project, parserOptions, random);
      const [history, outputs] = [[], new Set()];
      let reuses = 0;
      await project.bin("keg-lint", ["."]);
      for (let round = 0; round < ROUNDS; round++) {
        for (const left = Object.keys(steps); left.length > 0;) {
          const [name] = left.splice(random.below(left.length), 1);
          history.push(name);
          await steps[name]();
          takeLinted(project);
          // A wrong answer that is stored between two comparisons is still there at the next.
          const { stdout, linted = takeLinted(project) } = await (
            left.length % STRIDE === 0 ? sameAsCold(project) : project.bin("keg-lint", ["."])
          ).catch((error) => {
            throw Object.assign(error, {
              message: `seed ${random.seed}: ${history.join(", ")}\n${error.message}`,
            });
          });
          outputs.add(stdout);
          if (linted.length > 0 && linted.length < NAMES.length) reuses++;
        }
      }
      assert.ok(outputs.size > 4, "the edits made a difference");
      assert.ok(reuses > 1, "some runs linted only some files");
    });
  }
});
