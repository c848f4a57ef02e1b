// Mixed requests from several clients, while configs change and keg's processes are killed.
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { Connection } from "../src/client/connection";
import { askThrough } from "../src/client/daemon";
import { daemonsIn, memoryOf, processesOf } from "./support/processes";
import { Project, waitFor } from "./support/project";
import { seeded } from "./support/random";
import { tsconfig, typedConfig } from "./support/typed";

const REQUESTS = Number(process.env.KEG_REQUESTS ?? 5000);
const PROJECTS = 12;
const CLIENTS = 4;
/** One in so many requests is preceded by an edit, or accompanied by a kill. */
const USUAL_ODDS = { edit: 25, killWorker: 100, killDaemon: 700, move: 30, command: 50 };
/** Each of those costs a start of Node. A long run can space them out by this factor. */
const SPACING = Number(process.env.KEG_SPACING ?? 1);
const ODDS = Object.fromEntries(
  Object.entries(USUAL_ODDS).map(([name, odds]) => [name, odds * SPACING]),
);
const FORMAT = { fileformat: "unix", bom: false, finalNewline: true };

const FLAT = { "eslint.config.js": 'module.exports = [{ rules: require("./rules.json") }];' };
const rulesFile = (strict) => ({ "rules.json": { "no-var": strict ? 2 : 0 } });
const rcFile = (strict) => ({
  ".eslintrc.json": {
    root: true,
    parserOptions: { ecmaVersion: 2020, sourceType: "module" },
    rules: { "no-var": strict ? 2 : 0 },
  },
});

/** In each kind of project, `strict` writes what switches `rule` on or off for `source`. */
const plain = {
  file: "src/a.js",
  rule: "no-var",
  source: (n, isFixed) => `${isFixed ? "let" : "var"} v${n} = 1;\n`,
};
const typed = (parserOptions) => ({
  tools: ["current"],
  file: "src/a.ts",
  rule: "ts/no-unnecessary-type-assertion",
  source: (n, isFixed) => `export const v${n} = value${isFixed ? "" : "!"};\n`,
  files: {
    "eslint.config.js": typedConfig(parserOptions, { "ts/no-unnecessary-type-assertion": 2 }),
    "tsconfig.json": tsconfig(),
    "src/a.ts": "",
  },
  strict: (strict) => ({ "src/value.ts": `declare const value: ${strict ? "1" : "1 | null"};` }),
});
const KINDS = [
  { ...plain, tools: ["current"], files: FLAT, strict: rulesFile },
  { ...plain, tools: ["eslint9"], files: FLAT, strict: rulesFile },
  { ...plain, tools: ["eslint8"], strict: rcFile },
  { ...plain, tools: ["old", ["eslint7", "prettier2"]], strict: rcFile },
  typed({ projectService: true }),
  typed({ project: "./tsconfig.json" }),
];

const random = seeded(4);
const home = new Project();
const totals = {
  sent: 0,
  writes: 0,
  edits: 0,
  workerKills: 0,
  daemonKills: 0,
  wrong: 0,
  failed: 0,
};
const failures = new Map();
const daemons = new Set();
const memory = [];

function edit(project, change) {
  Object.assign(project.state, change);
  const { isStrict, hasSemi } = project.state;
  const files = { ...project.strict(isStrict), ".prettierrc": { semi: hasSemi } };
  writeTo(project, files);
}

function writeTo({ name }, files) {
  for (const [file, content] of Object.entries(files)) home.write(join(name, file), content);
}

function createProjects() {
  return Array.from({ length: PROJECTS }, (_, index) => {
    const project = { ...KINDS[index % KINDS.length], name: `p${index}`, state: {} };
    writeTo(project, {
      "package.json": "{}",
      ".git/HEAD": "",
      [project.file]: "",
      ...project.files,
    });
    home.install(project.tools[0], project.tools[1], project.name);
    edit(project, { isStrict: true, hasSemi: true });
    return project;
  });
}

/** For keg's own client, which asks again when a daemon dies under it. */
async function connect() {
  for (;;) {
    const connection = home.socket && (await Connection.open(home.socket));
    if (connection) return connection;
    (await home.connect())?.destroy();
  }
}

/** Gives what keg said, as `{ result }` or `{ error }`, and what it should have said. */
async function ask({ name, state, rule, source, ...project }, n) {
  const file = join(name, project.file);
  const text = source(n, false);
  const formatted = (code) => (state.hasSemi ? code : code.replace(";", ""));
  const fixed = formatted(source(n, state.isStrict));
  const rules = state.isStrict ? [rule] : [];
  const buffer = { lines: [text.trimEnd()], format: FORMAT };
  const tools = ["eslint", "prettier"];

  if (n % (20 * SPACING) === 0) {
    const { code, stdout, stderr } = await home.bin("keg-fix", [file], { input: text });
    return [code === 0 || stdout ? { result: stdout } : { error: { message: stderr } }, fixed];
  }
  if (n % ODDS.command === 5 || n % ODDS.command === 30) {
    const [command, flag, expected] =
      n % ODDS.command === 5
        ? ["keg-lint", "--fix", source(n, state.isStrict)]
        : ["keg-format", "--write", formatted(text)];
    const before = readdirSync(home.path(dirname(file)));
    home.write(file, text);
    const { code, stderr } = await home.bin(command, [flag, project.file], { cwd: name });
    totals.writes++;
    const strays = readdirSync(home.path(dirname(file))).filter((each) => !before.includes(each));
    const result = [home.read(file), ...strays];
    return code === 0 || result[0] !== text
      ? [{ result }, [expected]]
      : [{ error: { message: stderr } }];
  }
  const [{ command, ...request }, read, expected] = random.pick([
    [{ command: "lint", text }, ({ problems }) => problems.map(({ ruleId }) => ruleId), rules],
    [{ command: "fix", text }, (result) => result.text, fixed],
    [{ command: "format", text: ` ${text}` }, (result) => result.text, formatted(text)],
    [
      { command: "vim-lint", ...buffer, fixAhead: tools },
      ({ items }) => items.map(({ code }) => code),
      rules,
    ],
    [
      { command: "vim-fix", ...buffer, tools },
      ({ edits }) => `${(edits[0] ?? buffer).lines.join("\n")}\n`,
      fixed,
    ],
  ]);
  const params = { ...request, file: home.path(file), env: home.env, node: process.execPath };
  return askThrough(connect, command, params).then(
    (result) => [{ result: read(result) }, expected],
    (error) => [{ error }],
  );
}

async function kill(victim) {
  await sleep(random.below(20));
  const { result: status } = await home.request({ command: "status" });
  const pid = victim === "daemon" ? status?.pid : random.pick(status?.workers ?? [])?.pid;
  if (!pid) return;
  try {
    process.kill(pid, "SIGKILL");
    totals[`${victim}Kills`]++;
  } catch {
    // It has ended by itself.
  }
}

async function measure(n) {
  for (const pid of daemonsIn((await home.bin("keg", ["log"])).stdout)) daemons.add(pid);
  memory.push(memoryOf(...daemons));
  console.log(`${n} requests: ${memory.at(-1)} MiB in ${processesOf(...daemons).length} processes`);
}

/** Each client has projects of its own, so it knows what their configs say when it asks. */
async function runClient(projects) {
  let [project] = projects;
  while (totals.sent < REQUESTS) {
    const n = ++totals.sent;
    if (random.below(ODDS.move) === 0) project = random.pick(projects);
    if (random.below(ODDS.edit) === 0) {
      const setting = random.pick(["isStrict", "hasSemi"]);
      edit(project, { [setting]: !project.state[setting] });
      totals.edits++;
    }
    const [[{ result, error }, expected]] = await Promise.all([
      ask(project, n),
      random.below(ODDS.killWorker) === 0 && kill("worker"),
      n % ODDS.killDaemon === 0 && kill("daemon"),
    ]);
    if (error) {
      totals.failed++;
      failures.set(error.message, (failures.get(error.message) ?? 0) + 1);
    } else if (!isDeepStrictEqual(result, expected)) {
      totals.wrong++;
      console.error(`Wrong in ${project.name}:`, { n, ...project.state, result, expected });
    }
    if (n % (REQUESTS / 20) === 0 || n === REQUESTS) await measure(n);
  }
}

async function main() {
  const started = Date.now();
  const projects = createProjects();
  const share = PROJECTS / CLIENTS;
  try {
    await Promise.all(
      Array.from({ length: CLIENTS }, (_, index) =>
        runClient(projects.slice(index * share, (index + 1) * share)),
      ),
    );
    await measure(totals.sent);
  } finally {
    await home.dispose();
  }
  await waitFor(() => processesOf(...daemons).length === 0, "", 10).catch(() => {});
  const leftovers = processesOf(...daemons);

  const { sent, writes, edits, workerKills, daemonKills, wrong, failed } = totals;
  const seconds = Math.round((Date.now() - started) / 1000);
  console.log(`\n${sent} requests over ${PROJECTS} projects in ${seconds} s, seed ${random.seed}`);
  console.log(
    `${writes} writing commands, ${edits} edits, ${workerKills} workers and ${daemonKills} daemons killed`,
  );
  console.log(`Wrong answers: ${wrong}`);
  console.log(`Failed requests: ${failed}`);
  for (const [message, count] of failures) console.log(`  ${count}: ${message}`);
  console.log(`Leftover processes: ${leftovers.length} ${leftovers.map(({ pid }) => pid)}`);
  console.log(`Memory: ${Math.min(...memory)} to ${Math.max(...memory)} MiB`);
  if (wrong > 0 || failed > 0 || leftovers.length > 0) process.exitCode = 1;
}

void main();
