// A temporary project with real tools, its own runtime directory and its own daemon.
import { spawn } from "node:child_process";
import fs from "node:fs";
import { createConnection } from "node:net";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { stopAll } from "../../src/client/stop";

export const ROOT = join(__dirname, "../..");

/** An ESLint config with just these rules. */
export const flat = (rules) => `module.exports = [{ rules: ${JSON.stringify(rules)} }];\n`;

export const toolchain = (name, ...path) =>
  join(ROOT, "test/toolchains", name, "node_modules", ...path);

/** `npm test` adds keg's own tools, such as tsserver, which ALE would then find and start. */
const USERS_PATH = process.env.PATH.split(":")
  .filter((directory) => !directory.endsWith("/node_modules/.bin"))
  .join(":");

/** Lower it to see a failure sooner. */
const PATIENCE = Number(process.env.KEG_TEST_WAIT ?? 60);

export async function waitFor(condition, what = String(condition), seconds = PATIENCE) {
  for (const start = Date.now(); Date.now() < start + seconds * 1000;) {
    const value = await condition();
    if (value) return value;
    // Asking takes time from what is waited for.
    await sleep(Math.min(10 + (Date.now() - start) / 20, 50));
  }
  throw new Error(`Gave up waiting for ${what}`);
}

export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // An orphan that nobody has reaped still has its id.
    const stat = `/proc/${pid}/stat`;
    return !fs.existsSync(stat) || !/\) Z /.test(fs.readFileSync(stat, "utf8"));
  } catch {
    return false;
  }
}

/** Gives `{ code, stdout, stderr }`; the promise also has the process as `child`. */
export function run(command, args, { input = "", ...options } = {}) {
  const child = spawn(command, args, options);
  const [stdout, stderr] = [[], []];
  child.stdout.on("data", (chunk) => stdout.push(chunk));
  child.stderr.on("data", (chunk) => stderr.push(chunk));
  child.stdin.on("error", () => {});
  if (input !== null) child.stdin.end(input);
  const text = (chunks) => Buffer.concat(chunks).toString();
  const done = new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (code) => resolve({ code, stdout: text(stdout), stderr: text(stderr) }));
  });
  return Object.assign(done, { child });
}

export class Project {
  /** Run before the daemon is stopped. */
  cleanups = [];

  constructor() {
    // Short, because a socket's path is.
    this.base = fs.realpathSync(fs.mkdtempSync("/tmp/keg-test-"));
    this.root = join(this.base, "project");
    this.runtime = join(this.base, "run");
    for (const directory of [this.root, this.runtime]) fs.mkdirSync(directory);
    const home = this.base;
    this.env = {
      PATH: USERS_PATH,
      HOME: home,
      LANG: "C.UTF-8",
      XDG_RUNTIME_DIR: this.runtime,
    };
  }

  path(name) {
    return name.startsWith("/") ? name : join(this.root, name);
  }

  /** Takes a name and its content, or an object of them. `null` removes a file. */
  write(name, content) {
    for (const [each, text] of Object.entries(
      typeof name === "string" ? { [name]: content } : name,
    )) {
      const path = this.path(each);
      fs.mkdirSync(dirname(path), { recursive: true });
      const isData = typeof text === "object" && !Buffer.isBuffer(text);
      if (text === null) fs.rmSync(path, { recursive: true, force: true });
      else fs.writeFileSync(path, isData ? JSON.stringify(text) : text);
    }
  }

  /** Puts a file in place at one stroke, for a test that fails if a watcher sees it half written. */
  replace(name, content) {
    const draft = join(this.base, "draft");
    this.write(draft, content);
    fs.mkdirSync(dirname(this.path(name)), { recursive: true });
    fs.renameSync(draft, this.path(name));
  }

  read(name, encoding = "utf8") {
    return fs.readFileSync(this.path(name), encoding);
  }

  exists(name) {
    return fs.existsSync(this.path(name));
  }

  link(name, target) {
    fs.mkdirSync(dirname(this.path(name)), { recursive: true });
    fs.rmSync(this.path(name), { force: true });
    fs.symlinkSync(target, this.path(name));
  }

  /** Links packages of a toolchain in, all of them by default. `eslint7` is linked as `eslint`. */
  install(name, packages = undefined, directory = ".") {
    packages ??= fs.readdirSync(toolchain(name)).filter((each) => !each.startsWith("."));
    for (const each of packages) {
      const as = each.replace(/^(eslint|prettier)\d+$/, "$1");
      this.link(join(directory, "node_modules", as), toolchain(name, each));
    }
  }

  node(args, { cwd = ".", env, node = process.execPath, ...options } = {}) {
    return run(node, args, { cwd: this.path(cwd), env: { ...this.env, ...env }, ...options });
  }

  /** Runs one of keg's commands. */
  bin(name, args = [], options = {}) {
    return this.node([join(ROOT, "bin", name), ...args], options);
  }

  async status() {
    return JSON.parse((await this.bin("keg", ["status", "--json"])).stdout);
  }

  async workers(tool) {
    const { result } = await this.request({ command: "status" });
    return result.workers.filter((worker) => !tool || worker.tool === tool).map(({ pid }) => pid);
  }

  /** A raw connection to the daemon, which is started if need be. */
  async connect() {
    const open = () =>
      new Promise((resolve) => {
        const socket = createConnection(this.socket, () => resolve(socket));
        socket.on("error", () => resolve(undefined));
      });
    const running = this.socket && (await open());
    if (running) return running;
    const { stdout, stderr } = await this.bin("keg", ["vim-hello"]);
    if (!stdout) throw new Error(stderr);
    this.socket = JSON.parse(stdout).socket;
    return open();
  }

  /** Gives the whole reply: `{ result }` or `{ error }`. Aborting `signal` hangs up. */
  async request({ file, env, signal, ...request }) {
    const socket = await this.connect();
    const caller = { env: { ...this.env, ...env }, node: process.execPath };
    const message = { v: 1, id: 1, ...caller, file: file && this.path(file), ...request };
    socket.write(JSON.stringify(message) + "\n");
    signal?.addEventListener("abort", () => socket.end().destroy());
    let received = "";
    try {
      for await (const chunk of socket.setEncoding("utf8")) {
        received += chunk;
        const last = received.endsWith("\n") && JSON.parse(received.trimEnd().split("\n").at(-1));
        if (last && !last.progress) return last;
      }
    } catch {
      // Told below.
    }
    return { error: { kind: "lost", message: "The connection closed." } };
  }

  async #result(command, file, text, more) {
    const { result, error } = await this.request({
      command,
      file,
      text: text ?? this.read(file),
      ...more,
    });
    if (error) throw Object.assign(new Error(error.message), error);
    return result;
  }

  /** The problems of a file's saved text, or of `text`. Throws keg's error. */
  async problems(file, text = undefined, more = {}) {
    return (await this.#result("lint", file, text, more)).problems;
  }

  /** The rules that report, or the message of a problem that has none. */
  async lint(file, text = undefined, more = {}) {
    return (await this.problems(file, text, more)).map(({ ruleId, message }) => ruleId ?? message);
  }

  async fix(file, text = undefined, more = {}) {
    return (await this.#result("fix", file, text, more)).text;
  }

  async format(file, text = undefined, more = {}) {
    return (await this.#result("format", file, text, more)).text;
  }

  /** The project's own command, cold. */
  eslint(args, { from = ".", ...options } = {}) {
    return this.node([this.path(`${from}/node_modules/eslint/bin/eslint.js`), ...args], options);
  }

  prettier(args, options = {}) {
    const directory = this.path("node_modules/prettier");
    const { bin } = JSON.parse(this.read(`${directory}/package.json`));
    return this.node([join(directory, bin.prettier ?? bin), ...args], options);
  }

  /**
   * An editor's job can outlive its test. With no runtime directory it would start a daemon in the
   * user's own, so one that keg refuses is left in place until the runner removes it.
   */
  async dispose() {
    for (const cleanup of this.cleanups) await cleanup();
    const sockets = join(this.runtime, "keg");
    if (!fs.existsSync(sockets)) fs.mkdirSync(sockets, { recursive: true });
    fs.chmodSync(sockets, 0o755);
    if (fs.statSync(sockets).isDirectory()) await stopAll(sockets);

    const list = process.env.KEG_TEST_LEFTOVERS;
    if (list) fs.appendFileSync(list, `${this.base}\n`);
    const paths = list
      ? fs.readdirSync(this.base).map((name) => join(this.base, name))
      : [this.base];
    for (const path of paths.filter((each) => each !== this.runtime)) {
      fs.rmSync(path, { recursive: true, force: true, maxRetries: 3 });
    }
  }
}

/** `tools` names a toolchain to install whole; `null` installs nothing. */
export function createProject(t, files = {}, tools = "current") {
  const project = new Project();
  // Node keeps this in TMPDIR, of which each editor has its own: its tools would always be new.
  project.env.NODE_COMPILE_CACHE = join(ROOT, ".cache/compiled");
  t.after(() => project.dispose());
  project.write({ "package.json": "{}", ".git/HEAD": "", ...files });
  if (tools) project.install(tools);
  return project;
}
