import assert from "node:assert/strict";
import fs from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";
import { daemonsIn, processesOf } from "../support/processes";
import { ROOT, createProject, flat, isRunning, waitFor } from "../support/project";
import { faultyProject } from "./project";

const SEMI = { "eslint.config.js": flat({ semi: 2 }) };
const FIXED = { code: 0, stdout: "f();", stderr: "" };
const kegFix = (project, options) => project.bin("keg-fix", ["a.js"], { input: "f()", ...options });
const logOf = async (project) => (await project.bin("keg", ["log"])).stdout;
const ended = (daemon) => waitFor(() => processesOf(daemon).length === 0, "keg's processes to end");

test("50 clients at once from cold get their own answers from one daemon", async (t) => {
  const config = `await new Promise((resolve) => setTimeout(resolve, 200));
    export default [{ rules: { semi: 2 } }];`;
  const project = createProject(t, {
    "0/eslint.config.mjs": config,
    "1/eslint.config.mjs": config,
  });
  const clients = Array.from({ length: 50 }, (_, n) => n);
  assert.deepEqual(
    await Promise.all(
      clients.map((n) => project.bin("keg-fix", [`${n % 2}/f${n}.js`], { input: `v${n}()` })),
    ),
    clients.map((n) => ({ code: 0, stdout: `v${n}();`, stderr: "" })),
  );
  assert.deepEqual(
    await Promise.all(clients.map((n) => project.fix(`${n % 2}/f${n}.js`, `w${n}()`))),
    clients.map((n) => `w${n}();`),
  );
  assert.equal(daemonsIn(await logOf(project)).length, 1);
  assert.equal((await project.workers()).length, 2);
});

test("a killed daemon takes even a looping worker with it, and is replaced", async (t) => {
  const project = faultyProject(t);
  project.startLint("// loop");
  await project.reached("// loop");
  const { pid, socket } = await project.status();
  assert.equal(processesOf(pid).length, 3);
  process.kill(pid, "SIGKILL");
  await ended(pid);
  assert.ok(fs.existsSync(socket));
  assert.deepEqual(await kegFix(project), FIXED);
});

test("a client whose daemon is killed under it asks the next one", async (t) => {
  const project = faultyProject(t);
  const fixing = kegFix(project, { input: "// wait\nf()" });
  await project.reached("// wait");
  process.kill((await project.status()).pid, "SIGKILL");
  project.release();
  assert.deepEqual(await fixing, { ...FIXED, stdout: "// wait\nf();" });
});

test("a client outlasts a daemon that drops a second connection as it dies", async (t) => {
  const project = createProject(t, SEMI);
  const { socket } = await project.status();
  let dropped = 0;
  const dying = createServer((client) => {
    if (++dropped === 2) dying.close();
    client.destroy();
  });
  t.after(() => dying.close());
  await new Promise((resolve) => dying.listen(socket, resolve));
  assert.deepEqual(await kegFix(project), FIXED);
});

test("a reply that is cut short prints nothing", async (t) => {
  const project = createProject(t, SEMI);
  const { socket } = await project.status();
  const server = createServer((client) =>
    client.once("data", () => client.end('{"id":1,"result":{"text":"f(')),
  );
  await new Promise((resolve) => server.listen(socket, resolve));
  const result = await kegFix(project).finally(() => server.close());
  assert.deepEqual([result.code, result.stdout], [2, ""]);
  assert.match(result.stderr, /The daemon ended before it answered/);
});

test("a client that is killed while its worker loads leaves both running", async (t) => {
  const project = faultyProject(t);
  const { child } = kegFix(project, { input: "// wait" });
  await project.reached("// wait");
  const workers = await project.workers();
  child.kill("SIGKILL");
  project.release();
  assert.deepEqual(await kegFix(project), FIXED);
  assert.deepEqual(await project.workers(), workers);
});

test("the lock of a client that died while it started the daemon is taken over", async (t) => {
  const project = createProject(t, SEMI);
  const dead = project.bin("keg", ["status", "--json"]);
  const { socket } = JSON.parse((await dead).stdout);
  project.link(socket.replace(/sock$/, "lock"), String(dead.child.pid));
  assert.deepEqual(await kegFix(project), FIXED);
});

test("where no daemon can start, a command says why and does its job cold", async (t) => {
  const project = createProject(t, SEMI);
  const { socket } = await project.status();
  project.write(`${socket}/in-the-way`, "");
  const { code, stdout, stderr } = await kegFix(project);
  assert.deepEqual([code, stdout], [0, "f();"]);
  assert.match(stderr, /^keg-fix: Running without .*could not start: .*directory.*\.sock.*\n$/);

  project.write({ "a.js": "f( 1 )", "b.js": "g( 2 )" });
  for (const [command, ...args] of [
    ["keg-lint", "--fix", "a.js"],
    ["keg-format", "--write", "b.js"],
  ]) {
    const { code, stderr } = await project.bin(command, args);
    assert.equal(code, 0);
    assert.match(stderr, /^[\w-]+: Running without the daemon.*\n$/);
  }
  assert.deepEqual([project.read("a.js"), project.read("b.js")], ["f( 1 );", "g(2);\n"]);
  // As 'formatprg', all that it prints would land in the buffer.
  assert.deepEqual(await project.bin("keg-format", ["--fallback", "c.js"], { input: "h( 3 )" }), {
    code: 0,
    stdout: "h(3);\n",
    stderr: "",
  });
  assert.equal((await project.bin("keg", ["start"])).code, 2);
});

test("a daemon whose socket is removed ends, as nothing could reach or stop it", async (t) => {
  const project = createProject(t, SEMI);
  await kegFix(project);
  const { pid } = await project.status();
  t.after(() => isRunning(pid) && process.kill(pid));
  project.write(`${project.runtime}/keg`, null);
  assert.deepEqual(await kegFix(project), FIXED);
  await ended(pid);
  assert.equal((await project.status()).running, true);
});

test("two installs of keg have a daemon each, and either stops both", async (t) => {
  const project = createProject(t, SEMI);
  const second = join(project.base, "second");
  for (const name of ["bin", "setup", "dist"]) {
    fs.cpSync(join(ROOT, name), join(second, name), { recursive: true });
  }
  for (let round = 0; round < 2; round++) {
    assert.deepEqual(await kegFix(project), FIXED);
    assert.deepEqual(
      await project.node([`${second}/bin/keg-fix`, "a.js"], { input: "f()" }),
      FIXED,
    );
  }
  const daemons = daemonsIn(await logOf(project));
  assert.equal(daemons.length, 2);
  await project.node([`${second}/bin/keg`, "stop"]);
  for (const daemon of daemons) await ended(daemon);
});

test("no process outlives the idle time, even with a client connected", async (t) => {
  const project = createProject(t, SEMI);
  project.env.KEG_IDLE = "0.02";
  const fixing = kegFix(project);
  const socket = await project.connect();
  t.after(() => socket?.destroy());
  assert.deepEqual(await fixing, FIXED);
  const daemons = daemonsIn(await logOf(project));
  assert.notDeepEqual(daemons, []);
  for (const daemon of daemons) await ended(daemon);
  assert.deepEqual(fs.readdirSync(`${project.runtime}/keg`), ["log"]);
});

const unusable = {
  "it is not a directory": (path) => fs.writeFileSync(path, ""),
  "it is a symbolic link": (path) => fs.symlinkSync(fs.mkdtempSync(`${path}-`), path),
  "its mode is 755, not 700": (path) => (fs.mkdirSync(path), fs.chmodSync(path, 0o755)),
  "it belongs to another user": (path) => (fs.mkdirSync(path, 0o700), fs.chownSync(path, 1, 1)),
};
for (const [reason, spoil] of Object.entries(unusable)) {
  const skip = reason.includes("user") && process.getuid() !== 0 && "only root can give it away";
  test(`a runtime directory is refused when ${reason}`, { skip }, async (t) => {
    const project = createProject(t, SEMI);
    spoil(`${project.runtime}/keg`);
    const { code, stdout, stderr } = await kegFix(project);
    assert.deepEqual([code, stdout], [0, "f();"]);
    assert.ok(stderr.includes(`${project.runtime}/keg: ${reason}.`), stderr);
  });
}

test("a runtime directory that is too long for a socket is done without", async (t) => {
  const project = createProject(t, SEMI);
  const long = join(project.base, "long".repeat(30));
  fs.mkdirSync(long);
  const env = { XDG_RUNTIME_DIR: long };
  const result = await kegFix(project, { env });
  const { stdout } = await project.bin("keg", ["status", "--json"], { env });
  await project.bin("keg", ["stop"], { env });
  assert.deepEqual(result, FIXED);
  const directory = join(JSON.parse(stdout).socket, "..");
  assert.equal(fs.statSync(directory).mode & 0o777, 0o700);
  fs.rmSync(directory, { recursive: true });
});

test("native Windows is told that it is not supported", async (t) => {
  const project = createProject(t, {
    "windows.js": 'Object.defineProperty(process, "platform", { value: "win32" })',
  });
  const result = await project.node(["-r", "./windows.js", join(ROOT, "bin/keg-fix"), "a.js"]);
  assert.deepEqual([result.code, result.stdout], [2, ""]);
  assert.match(result.stderr, /Native Windows is not supported yet/);
});

test("the log holds neither source text nor the values of variables", async (t) => {
  const project = faultyProject(t, { ".prettierrc": "{}" });
  Object.assign(project.env, { KEG_DEBUG: "1", TOKEN: "secret-token" });
  await assert.rejects(project.lint("a.js", "// quote secret-text"), /secret-textsecret-token/);
  await assert.rejects(project.lint("a.js", "// exit secret-text"));
  await assert.rejects(project.format("a.js", "secret-text = = 1"));
  await assert.rejects(project.lint("a.js", ["secret-text"]));
  const log = await logOf(project);
  assert.match(log, /lint .*a\.js: failed/);
  assert.doesNotMatch(log, /secret/);
});

test("the log is bounded", async (t) => {
  const project = createProject(t);
  project.env.KEG_DEBUG = "1";
  const file = `${"x".repeat(200)}/`.repeat(4);
  for (let count = 0; count < 900; count++) await project.lint(`${file}${count}.js`, "");
  const log = await logOf(project);
  assert.match(log, /\/899\.js/);
  assert.doesNotMatch(log, /\/0\.js/);
  assert.ok(log.length < 520 * 1024, String(log.length));
});
