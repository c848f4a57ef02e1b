import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject, flat, isRunning, waitFor } from "../support/project";
import { tsconfig, typedConfig } from "../support/typed";
import { Client, PULL, UTF8, at, codes } from "./client";

const CONFIG = "eslint.config.js";
/** What ALE's own client says of itself. */
const ALE = { clientInfo: undefined, capabilities: { workspace: { applyEdit: false } } };

test("diagnostics", async (t) => {
  const rules = flat({ "no-undef": 2, semi: 1 });
  const project = createProject(t, { [CONFIG]: rules });
  const client = await Client.start(project);

  await t.test("have the rule, its link and its place in the agreed encoding", async () => {
    const name = "my app é/(shop)/[id]/$x 100%#'.js";
    const clients = [
      [client, undefined, 7],
      [await Client.start(project, { capabilities: UTF8 }), "utf-8", 10],
      [await Client.start(project, ALE), undefined, 10],
    ];
    for (const [each, encoding, column] of clients) {
      assert.equal(each.capabilities.positionEncoding, encoding);
      await each.open(name, '"😀é"; zz;\n');
      const [{ range, severity, codeDescription }] = await each.shown(name, ["no-undef"]);
      assert.deepEqual(range, { start: at(0, column), end: at(0, column + 2) });
      assert.equal(severity, 1);
      assert.match(codeDescription.href, /^https:.*no-undef$/);
      if (each !== client) await each.stop();
    }
  });

  await t.test("follow a change that comes as a range", async () => {
    await client.open("ranged.js", '"😀"; one;\n"two";\n');
    const contentChanges = [
      { range: { start: at(0, 6), end: at(0, 9) }, text: "1" },
      { range: { start: at(1, 5), end: at(1, 6) }, text: "" },
    ];
    await client.notify("didChange", "ranged.js", { contentChanges });
    const [{ range }] = await client.shown("ranged.js", ["semi"]);
    assert.deepEqual(range.start, at(1, 5));
  });

  await t.test("give a parse error a range, and end with the file's closing", async () => {
    await client.open("a.js", "let a = = 1\n");
    const [{ range }] = await client.shown("a.js", (all) => /Parsing/.test(codes(all)));
    assert.deepEqual(range, { start: at(0, 8), end: at(0, 9) });
    await client.notify("didClose", "a.js");
    await client.shown("a.js", []);
  });

  await t.test("follow a file that was never opened, and answer each save", async () => {
    await client.change("saved-as.js", "1\n");
    await client.shown("saved-as.js", ["semi"]);
    client.published.length = 0;
    await client.notify("didSave", "saved-as.js");
    await client.shown("saved-as.js", ["semi"]);
  });

  await t.test("follow the settings, and say when one is wrong", async () => {
    const set = (keg) =>
      client.connection.sendNotification("workspace/didChangeConfiguration", { settings: { keg } });
    await client.open("b.js", "zz\n");
    await set({ severity: { "*": "info", semi: "off" } });
    assert.equal((await client.shown("b.js", ["no-undef"]))[0].severity, 3);
    await set({ noFix: "semi" });
    await client.shown("b.js", (all) => all.length === 1 && /noFix/.test(all[0].message));
    await set({});
    await client.shown("b.js", ["no-undef", "semi"]);
  });

  await t.test("are pulled by an editor that can be told to pull again", async () => {
    const puller = await Client.start(project, { capabilities: PULL });
    assert.ok(puller.capabilities.diagnosticProvider);
    await puller.open("c.js", "zz\n");
    const pull = async () => codes((await puller.request("diagnostic", "c.js")).items);
    assert.deepEqual(await pull(), ["no-undef", "semi"]);
    project.write(CONFIG, flat({ semi: 1 }));
    await waitFor(() =>
      puller.requests.some(({ method }) => method.endsWith("diagnostic/refresh")),
    );
    assert.deepEqual(await pull(), ["semi"]);
    assert.deepEqual(puller.published, []);
    await client.shown("b.js", ["semi"]);
    await puller.stop();
  });

  await t.test("show a broken config as one problem, until it is mended and saved", async () => {
    project.write(CONFIG, 'module.exports = require("./shared.js");\n');
    await client.shown("b.js", (all) => all.length === 1 && /shared\.js/.test(all[0].message));
    assert.deepEqual(await client.actions("b.js", at(0, 0)), {});
    project.write("shared.js", rules);
    await client.notify("didSave", "shared.js");
    await client.shown("b.js", ["no-undef", "semi"]);
  });
});

test("a project's own output and exit leave the protocol's frames alone", async (t) => {
  const noisy = `const shout = () => (console.log("hi"), process.stdout.write("x"), {});
    shout();
    const local = { rules: { shout: { create: shout } } };
    module.exports = [{ plugins: { local }, rules: { "local/shout": 2, semi: 2 } }];`;
  const project = createProject(t, { [CONFIG]: "process.exit(1);" });
  const client = await Client.start(project);
  await client.open("-a.js", "1\n");
  await client.shown("-a.js", (all) => /ESLint/.test(codes(all)));
  project.write(CONFIG, noisy);
  await client.notify("didSave", CONFIG);
  await client.shown("-a.js", ["semi"]);
  assert.equal(Object.values(await client.actions("-a.js", at(0, 0)))[0], "1;\n");

  await client.stop();
  const [before, ...bodies] = Buffer.concat(client.output)
    .toString()
    .split(/Content-Length: \d+\r\n\r\n/);
  assert.equal(before, "");
  for (const body of bodies) assert.equal(JSON.parse(body).jsonrpc, "2.0");
});

test("a transport other than stdio is refused", async (t) => {
  const project = createProject(t, {}, null);
  const { code, stdout, stderr } = await project.bin("keg-lsp", ["--node-ipc"]);
  assert.deepEqual([code, stdout], [2, ""]);
  assert.match(stderr, /^keg-lsp: .*--node-ipc/);
});

test("an answer is dropped if, and only if, its text has been replaced", async (t) => {
  const project = createProject(t, {
    [CONFIG]: `module.exports = new Promise((resolve) => {
      process.once("SIGUSR2", () => resolve([{ rules: { semi: 2, "no-undef": 2 } }]));
      require("node:fs").writeFileSync("../loading", "");
    });`,
  });
  const client = await Client.start(project);
  await client.open("a.js", "1\n");
  await waitFor(() => project.exists("../loading"));
  const actions = client.actions("a.js", at(0, 0));
  await client.change("a.js", "zz;\n");
  await assert.rejects(actions, /text has changed/);

  // Neovim repeats ALE's change with the buffer's own line breaks, which is no new text.
  const ale = await Client.start(project, { initializationOptions: { ale: true } });
  await ale.open("b.js", "1\n2\n");
  const hover = ale.request("hover", "b.js", { position: at(0, 0) });
  await ale.change("b.js", "1\r\n2");
  await ale.request("hover", "never-opened.js", { position: at(0, 0) });

  process.kill((await project.workers("eslint"))[0], "SIGUSR2");
  await client.shown("a.js", ["no-undef"]);
  assert.equal(client.published.length, 1);
  assert.match((await hover).contents.value, /^semi: /);
});

test("the server lets the daemon idle out once no file is open, and outlives it", async (t) => {
  const project = createProject(t, { [CONFIG]: flat({ semi: 2 }) });
  const client = await Client.start(project, { env: { KEG_IDLE: "0.02" } });
  const started = () => project.read("../run/keg/log").match(/Started build/g).length;
  await client.open("a.js", "1\n");
  await client.open("b.js", "zz;\n");
  await client.shown("b.js", []);
  for (const name of ["a.js", "b.js"]) {
    const textDocument = { uri: client.uri(name) };
    await client.connection.sendNotification("textDocument/didClose", { textDocument });
  }
  await waitFor(() => /Stopping: idle/.test(project.read("../run/keg/log")));
  await client.open("a.js", "1\n");
  await client.open("b.js", "zz;\n");
  await client.shown("a.js", ["semi"]);
  await project.bin("keg", ["stop"]);

  project.write(CONFIG, flat({ "no-undef": 2 }));
  await client.change("a.js", "2\n");
  await client.shown("a.js", []);
  await client.shown("b.js", ["no-undef"]);
  assert.ok(started() > 1);

  assert.equal(await client.connection.sendRequest("shutdown"), null);
  await client.connection.sendNotification("exit");
  assert.deepEqual(await client.exited, [0, null]);
});

test("a changed type is seen in the files that import it, after the daemon was killed too", async (t) => {
  const project = createProject(t, {
    [CONFIG]: typedConfig({ projectService: true }),
    "tsconfig.json": tsconfig(),
    "src/f.ts": "export function f() {}\n",
    "src/a.ts": 'import { f } from "./f";\nf();\n',
  });
  const client = await Client.start(project);
  await client.open("notes.txt", "");
  await waitFor(
    () => project.exists("../run/keg/log") && /Started/.test(project.read("../run/keg/log")),
  );
  const { pid } = (await project.request({ command: "status" })).result;
  process.kill(pid, "SIGKILL");
  await waitFor(() => !isRunning(pid));

  await client.open("src/a.ts", project.read("src/a.ts"));
  await client.shown("src/a.ts", []);
  project.write("src/f.ts", "export async function f() {}\n");
  await client.shown("src/a.ts", ["ts/no-floating-promises"]);
});

test("behind keg's ALE linter nothing is linted until an action or a hover is asked for", async (t) => {
  const project = createProject(t, { [CONFIG]: flat({ semi: 2 }) });
  const capabilities = { ...PULL, ...UTF8 };
  const client = await Client.start(project, {
    capabilities,
    initializationOptions: { ale: true },
  });
  assert.equal(client.capabilities.diagnosticProvider, undefined);
  assert.equal(client.capabilities.positionEncoding, "utf-8");
  await client.open("a.js", "1\n");
  await client.change("a.js", "2\n");
  await client.notify("didSave", "a.js");
  assert.deepEqual(await project.workers(), []);

  const { contents } = await client.request("hover", "a.js", { position: at(0, 0) });
  assert.match(contents.value, /^semi: /);
  assert.deepEqual([client.published, client.requests], [[], []]);
});

test("a hover reuses the lint that keg's ALE linter has run", async (t) => {
  const project = createProject(t, {
    [CONFIG]: `const create = () => (require("node:fs").appendFileSync("../lints", "x"), {});
      const local = { rules: { count: { create } } };
      module.exports = [{ plugins: { local }, rules: { "local/count": 2, semi: 2 } }];`,
    "a.js": "\uFEFF1\r\n",
  });
  const format = { fileformat: "dos", bom: true, finalNewline: true };
  await project.request({ command: "vim-lint", file: "a.js", lines: ["1"], format, fixAhead: [] });
  assert.equal(project.read("../lints"), "x");

  const client = await Client.start(project, { initializationOptions: { ale: true } });
  await client.open("a.js", "1\n");
  const { contents } = await client.request("hover", "a.js", { position: at(0, 0) });
  assert.match(contents.value, /^semi: /);
  assert.equal(project.read("../lints"), "x");
});
