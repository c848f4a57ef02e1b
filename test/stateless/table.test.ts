// Tries the table of stateless packages on the real ones, without keg: whatever came before, each
// rule and printer must say the same of a text, unless the table has an exception for it.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import semver from "semver";
import { installPackages, root } from "../../scripts/prepare";
import table from "../../src/freshness/stateless-packages.json";
import { temporaryDirectory, write } from "../rules/project";
import { seeded } from "../support/random";
import { byTier, fullTier } from "../support/tiers";
import { SETUPS } from "./setups";

/** Shared configs, and what they and the plugins load. */
const WITHOUT_RULES = `
  @antfu/eslint-config @babel/core @eslint-community/eslint-utils @eslint/compat @eslint/eslintrc
  @eslint/js @nuxt/eslint-config @typescript-eslint/utils @vue/compiler-sfc
  @vue/eslint-config-prettier @vue/eslint-config-typescript ale-keg angular-eslint
  eslint-config-airbnb eslint-config-airbnb-base eslint-config-flat-gitignore eslint-config-next
  eslint-config-prettier eslint-config-standard eslint-import-resolver-node
  eslint-import-resolver-typescript eslint-plugin-oxlint eslint-typegen globals jiti neostandard next
  react stylelint-config-recommended stylelint-config-recommended-scss stylelint-config-standard
  stylelint-config-standard-scss supports-color svelte tailwindcss typescript typescript-eslint xo
`
  .trim()
  .split(/\s+/);

/** The newest plugins need a newer Node than keg does. CI installs one here. */
const currentNode = path.join(root, ".cache/current/bin/node");
const isNodeOld = semver.major(process.version) < 22;
const nodeFor = ({ toolchain }) =>
  isNodeOld && toolchain.endsWith("eslint10") ? currentNode : process.execPath;

const TRIES_MORE_ORDERS = byTier("more orders of the stateless samples", {
  first: false,
  full: true,
});

const compileCache = temporaryDirectory();

const versionsOf = (name) => table[name].versions ?? table[name];
const speakersOf = ({ printer, plugins = {}, hasCoreRules, alias }) =>
  printer ? [printer] : [...Object.keys(plugins), ...(hasCoreRules || alias ? ["eslint"] : [])];
const packagesOf = (setup) => [
  ...speakersOf(setup),
  ...(setup.parsers ?? []).map(({ name }) => name),
];

/** Each sample is there twice, for a rule that remembers what it has seen in another file. */
function createProject({ toolchain, files }) {
  installPackages(`test/${toolchain}`);
  const project = temporaryDirectory();
  fs.symlinkSync(path.join(root, "test", toolchain, "node_modules"), `${project}/node_modules`);
  write(project, {
    "package.json": '{ "type": "module" }',
    "load.mjs": "export default (name) => import(name);",
  });
  const steps = [];
  for (const [file, texts] of Object.entries(files)) {
    const [saved, ...unsaved] = [texts].flat();
    write(project, { [file]: saved });
    if (!file.includes("/") || file.includes("node_modules")) continue;
    const copy = file.replace("/", "/copy/");
    write(project, { [copy]: saved });
    steps.push({ file, text: saved }, { file: copy, text: saved });
    steps.push(...unsaved.map((text) => ({ file, text })));
  }
  return { project, steps };
}

/** Each order has a process of its own. */
function ordersOf(steps) {
  const backwards = steps.toReversed();
  const orders = [[...steps, ...backwards], backwards];
  if (!TRIES_MORE_ORDERS) return orders;
  const { pick } = seeded(1);
  const cold = steps.filter(({ file }) => !file.includes("/copy/")).map((step) => [step]);
  return [...orders, [...steps, ...steps].map(() => pick(steps)), ...cold];
}

function runTool(setup, project, steps) {
  const output = path.join(temporaryDirectory(), "answers.json");
  const { status, stderr } = spawnSync(nodeFor(setup), [`${__dirname}/run-tool.js`, output], {
    cwd: project,
    input: JSON.stringify({ setup, steps }),
    encoding: "utf8",
    // In CI, typescript-eslint would take each process for a single run of the command.
    env: { NODE_COMPILE_CACHE: compileCache, ...process.env, TSESTREE_SINGLE_RUN: "false" },
  });
  assert.equal(status, 0, stderr);
  return JSON.parse(fs.readFileSync(output, "utf8"));
}

/** Gives all that have spoken, and all that have changed their mind, each as "package rule". */
function tryOrders(setup) {
  const { project, steps } = createProject(setup);
  const firstAnswers = new Map();
  const [heard, stateful] = [new Set(), new Set()];
  for (const order of ordersOf(steps)) {
    runTool(setup, project, order).forEach((answer, index) => {
      const first = firstAnswers.get(order[index]) ?? answer;
      firstAnswers.set(order[index], first);
      for (const rule of Object.keys({ ...first, ...answer })) {
        heard.add(rule);
        if (!isDeepStrictEqual(first[rule], answer[rule])) stateful.add(rule);
      }
    });
  }
  return { heard: [...heard], stateful: [...stateful] };
}

function isExceptedWhole(name, { settings, options, files }) {
  return Object.entries(table[name].exceptSettings ?? {}).some(([key, exception]) => {
    const value = key.split(".").reduce((object, part) => object?.[part], settings ?? options);
    if (value !== (exception.value ?? exception)) return false;
    const { unlessSameInstall: install } = exception;
    const copies = Object.keys(files).filter((file) => file.includes(`node_modules/${install}/`));
    return install === undefined || copies.length > 1;
  });
}

for (const setup of SETUPS) {
  const { skip } = fullTier({ except: setup.isInFirstTier });
  const lacksNode = !fs.existsSync(nodeFor(setup)) && "needs Node 22 or later";
  test(`the table is right about ${setup.name}`, { skip: skip || lacksNode }, () => {
    const { heard, stateful } = tryOrders(setup);

    const undeclared = stateful.filter((each) => {
      const [name, rule] = each.split(" ");
      return !table[name].except?.[rule] && !isExceptedWhole(name, setup);
    });
    assert.deepEqual(undeclared, [], "These depend on what came before.");

    for (const name of speakersOf(setup)) {
      const isOwn = (each) => each.startsWith(`${name} `);
      assert.ok(heard.some(isOwn), `No sample gets a word from ${name}.`);
      // jsdoc's check-examples runs on ESLint 7 alone.
      if (name === "eslint-plugin-jsdoc") continue;
      if (table[name].except || isExceptedWhole(name, setup)) {
        // So this test fails if the exception is dropped.
        assert.ok(stateful.some(isOwn), `No sample needs the exception for ${name}.`);
      }
    }
    for (const name of packagesOf(setup)) {
      const manifest = `test/${setup.toolchain}/node_modules/${setup.alias ?? name}/package.json`;
      const { version } = JSON.parse(fs.readFileSync(path.join(root, manifest), "utf8"));
      assert.ok(semver.satisfies(version, versionsOf(name)), `The table lacks ${name} ${version}.`);
    }
  });
}

test("each entry with rules, a parser or a printer is tried", () => {
  // test/tools/tools.test.ts tries these.
  const ofStylelint = "postcss-html postcss-scss stylelint stylelint-order stylelint-scss".split(
    " ",
  );
  const tried = new Set([...SETUPS.flatMap(packagesOf), ...ofStylelint]);
  assert.deepEqual(
    Object.keys(table).filter((name) => !tried.has(name)),
    WITHOUT_RULES.toSorted(),
  );
});

test("no minor or patch release turns an entry off", () => {
  for (const name of Object.keys(table)) {
    for (const comparators of new semver.Range(versionsOf(name)).set) {
      const limit = comparators.find(({ operator }) => operator === "<");
      assert.match(limit?.value ?? "", /^<\d+\.0\.0-0$/, name);
    }
  }
});
