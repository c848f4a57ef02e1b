// What TypeScript's own watchers would miss, and what typescript-eslint would keep.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { sameAsCold } from "../store/support";
import { createProject } from "../support/project";
import { fullTier } from "../support/tiers";
import { tsconfig, typedConfig } from "../support/typed";
import { NOTING_LOADS, followSteps } from "./adapters-support";

const FLOATING = ["ts/no-floating-promises"];
const UNSAFE = ["ts/no-unsafe-call"];
const OUTSIDE = [null];
const GLOBAL = "declare function go(): void;";
const SYNC = "export function go(): void {}";
const ASYNC = "export async function go() {}";

const configWith = (options) => ({ "eslint.config.js": NOTING_LOADS + typedConfig(options) });
const including = (...include) => ({ "tsconfig.json": { ...tsconfig(), include } });
const importing = (name) => ({ "src/a.ts": `import { go } from "${name}";\ngo();\n` });

const MODES = {
  projectService: { projectService: true },
  project: { project: true },
  "project outside a single run": { project: true, disallowAutomaticSingleRunInference: true },
};

const REFERENCE = {
  ...importing("../lib/src/x"),
  "tsconfig.json": { ...tsconfig(), references: [{ path: "lib" }] },
  "lib/tsconfig.json": tsconfig({ composite: true, outDir: "out", rootDir: "src" }),
  "lib/src/x.ts": ASYNC,
};

const CASES = {
  "a file that `include` names or matches comes and goes": [
    [{ ...including("src", "auto.d.ts", ".next/types/**/*.ts"), "src/a.ts": "go();" }, UNSAFE],
    [{ "auto.d.ts": GLOBAL }, []],
    [{ "auto.d.ts": null }, UNSAFE],
    [{ ".next/types/deep/routes.d.ts": GLOBAL }, []],
  ],
  "a tsconfig's base changes, and a nearer tsconfig comes": [
    [
      {
        ...importing("@x"),
        "tsconfig.json": { extends: "./base", include: ["src"] },
        "base.json": tsconfig(),
        "lib/one.ts": SYNC,
        "lib/two.ts": ASYNC,
      },
      UNSAFE,
    ],
    [{ "base.json": tsconfig({ paths: { "@x": ["./lib/one.ts"] } }) }, []],
    [
      {
        "src/tsconfig.json": {
          ...tsconfig({ paths: { "@x": ["../lib/two.ts"] } }),
          include: ["."],
        },
      },
      FLOATING,
    ],
  ],
  "a file that an import looked for comes, outside the project": [
    [{ ...including("src"), ...importing("../far/away/x") }, UNSAFE],
    [{ "far/away/x/index.ts": SYNC }, []],
    [{ "far/away/x/package.json": { types: "y.ts" }, "far/away/x/y.ts": ASYNC }, FLOATING],
    [{ "far/away/x/package.json": {} }, []],
  ],
};

describe("types follow the disk", { concurrency: 2 }, () => {
  for (const [mode, options] of Object.entries(MODES)) {
    for (const [index, [name, steps]] of Object.entries(CASES).entries()) {
      for (const hasAdapters of [true, false]) {
        const tier = fullTier({ except: hasAdapters && index === 0 && mode === "projectService" });
        test(`${mode}: ${name}${hasAdapters ? "" : ", without adapters"}`, tier, async (t) => {
          const project = createProject(t, configWith(options));
          project.env.KEG_PRIVATE_ADAPTERS = hasAdapters ? "1" : "0";
          const loads = await followSteps(project, "src/a.ts", steps);
          if (hasAdapters) assert.equal(loads, 1);
        });
      }
    }

    test(
      `${mode}: a reference gives what the command gives`,
      fullTier({ except: mode === "project" }),
      (t) => {
        const readsBuild = "disallowAutomaticSingleRunInference" in options;
        return followSteps(createProject(t, configWith(options)), "src/a.ts", [
          [REFERENCE, readsBuild ? UNSAFE : FLOATING],
          [{ "lib/out/x.d.ts": "export function go(): void;" }, readsBuild ? [] : FLOATING],
        ]);
      },
    );

    test(`${mode}: a file outside the project gets the command's error`, fullTier(), (t) =>
      followSteps(createProject(t, configWith(options)), "src/a.ts", [
        [{ ...including("lib"), "lib/b.ts": "", "src/a.ts": "go();" }, OUTSIDE],
        [including("src"), UNSAFE],
      ]),
    );

    test(
      `${mode}: a stored answer follows an import that does not compile`,
      fullTier({ except: mode === "projectService" }),
      async (t) => {
        const files = { ...including("src"), ...importing("./b"), "src/b.tsx": SYNC };
        const project = createProject(t, { ...configWith(options), ...files });
        await project.bin("keg-lint", ["src"]);
        project.write("src/b.tsx", ASYNC);
        assert.match((await sameAsCold(project, ["src"])).stdout, /no-floating-promises/);
      },
    );

    test(`${mode}: a stored answer follows a new global`, fullTier(), async (t) => {
      const files = { ...including("src", "auto.d.ts"), "src/a.ts": "go();" };
      const project = createProject(t, { ...configWith(options), ...files });
      assert.equal((await project.bin("keg-lint", ["src"])).code, 1);
      project.write("auto.d.ts", GLOBAL);
      assert.equal((await sameAsCold(project, ["src"])).code, 0);
    });
  }

  test("with `--fix`, `project` reads a reference's build", fullTier(), async (t) => {
    const project = createProject(t, { ...configWith(MODES.project), ...REFERENCE });
    assert.match((await sameAsCold(project, ["src"])).stdout, /no-floating-promises/);
    assert.match((await sameAsCold(project, ["--fix", "src"])).stdout, /no-unsafe-call/);
  });

  test("with `--fix`, a file outside `project` gets the command's error", fullTier(), async (t) => {
    const files = { ...including("src"), "src/a.ts": "", "b.ts": "" };
    const project = createProject(t, { ...configWith(MODES.project), ...files });
    assert.match((await sameAsCold(project, ["--fix", "b.ts"])).stdout, /Parsing error/);
  });

  test("changed parser options count, in the same worker", async (t) => {
    const service = (projectService) => configWith({ projectService });
    const allowDefaultProject = ["*.ts"];
    const files = {
      ...including("src"),
      "a.ts": "go();",
      "src/b.ts": "",
      "lib/global.d.ts": GLOBAL,
      "lib/tsconfig.json": { ...tsconfig(), include: [".", "../a.ts"] },
    };
    const project = createProject(t, files);
    await followSteps(project, "a.ts", [[service(true), OUTSIDE]]);
    const workers = await project.workers();
    await followSteps(project, "a.ts", [
      [service({ allowDefaultProject }), UNSAFE],
      [service(true), OUTSIDE],
      [configWith({ project: "./*/tsconfig.json" }), []],
      [configWith({ project: "./tsconfig.json" }), OUTSIDE],
    ]);
    assert.deepEqual(await project.workers(), workers);
  });
});
