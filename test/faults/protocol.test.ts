import assert from "node:assert/strict";
import { EventEmitter, once } from "node:events";
import { test } from "node:test";
import { MAX_INPUT_BYTES, TOO_LARGE, encode, readMessages } from "../../src/wire";
import { memoryOf } from "../support/processes";
import { createProject, flat } from "../support/project";
import { seeded } from "../support/random";

const SEMI = { "eslint.config.js": flat({ semi: 2 }) };
const FORMAT = { fileformat: "unix", bom: false, finalNewline: true };
const MEBIBYTE = Buffer.alloc(1024 * 1024, "x");
const CHARACTERS = [
  "a",
  "\n",
  "\r",
  "\0",
  '"',
  "\\",
  "é",
  "語",
  "😀",
  "\u2028",
  "\uFEFF",
  "\uD800",
];

/** Sends bytes, closes its half, and gives the replies that come before the daemon closes its own. */
async function exchange(project, bytes) {
  const socket = await project.connect();
  const received = Buffer.concat(await socket.end(bytes).toArray()).toString();
  return received
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

function read(random, bytes, maxBytes) {
  const stream = new EventEmitter();
  const [messages, refusals] = [[], []];
  readMessages(stream, {
    maxBytes,
    onMessage: (message) => messages.push(message),
    onMalformed: (reason) => refusals.push(reason),
  });
  for (let start = 0, size; start < bytes.length; start += size) {
    size = 1 + random.below(random.pick([1, 5, 200]));
    stream.emit("data", bytes.subarray(start, start + size));
  }
  return { messages, refusals };
}

test("the reader gives each whole message up to the first bad one, however they are cut", () => {
  const random = seeded(1);
  const some = (most, make) => Array.from({ length: random.below(most) }, make);
  const limit = 200;
  const endings = [
    [Buffer.from(""), undefined],
    [Buffer.from('{"unfinished":1}'), undefined],
    [Buffer.from('{"a":\n1}\n'), /not one line of JSON/],
    [Buffer.from("\n1\n"), /not one line of JSON/],
    [Buffer.from('"\xff"\n1\n', "latin1"), /valid UTF-8/],
    [Buffer.from('"\xe8\xaa"\n1\n', "latin1"), /valid UTF-8/],
    [Buffer.from(`"${"x".repeat(limit - 1)}"\n1\n`), /larger than/],
    [Buffer.from("x".repeat(limit + 1)), /larger than/],
  ];
  for (let round = 0; round < 3000; round++) {
    const sent = some(6, () =>
      random.below(9)
        ? { text: some(20, () => random.pick(CHARACTERS)).join("") }
        : "x".repeat(limit - 2),
    );
    const [ending, refusal] = random.pick(endings);
    const bytes = Buffer.concat([Buffer.from(sent.map(encode).join("")), ending]);
    const { messages, refusals } = read(random, bytes, limit);
    const where = `seed ${random.seed}, round ${round}`;
    assert.deepEqual(messages, sent, where);
    assert.equal(refusals.length, refusal ? 1 : 0, where);
    if (refusal) assert.match(refusals[0], refusal, where);
  }
});

test("mangled requests get an answer or a reason, and harm no other connection", async (t) => {
  const random = seeded(2);
  // Every path stays within the project, which has no config that could start a worker.
  const project = createProject(t, { "sub/eslint.config.js": flat({ semi: 2 }) });
  const bystander = await project.connect();
  t.after(() => bystander.destroy());
  const file = project.path("a.js");
  const requests = [
    { command: "lint", file, text: "f()", options: { severity: { "*": "off" } } },
    { command: "fix", file, text: "f()", only: "eslint", options: { eslintFlags: "--quiet" } },
    { command: "format", file, text: "f()", range: [0, 1], env: { A: "b" } },
    { command: "vim-lint", file, lines: ["f()"], format: FORMAT, fixAhead: ["eslint"] },
    { command: "vim-fix", file, lines: ["f()"], format: FORMAT, tools: [], range: [1, 9] },
    { command: "cancel", target: 1 },
  ];
  const values = [undefined, null, -1, 0.5, 1e308, true, "", "a\0", "${", [], [null], {}];
  const mangle = (value) => {
    if (typeof value !== "object" || random.below(8) === 0) return random.pick(values);
    const key = random.pick(Object.keys(value));
    return Object.assign(Array.isArray(value) ? [...value] : { ...value }, {
      [key]: mangle(value[key]),
    });
  };
  for (let round = 0; round < 600; round++) {
    const request = { v: 1, id: 1, ...random.pick(requests) };
    let line = Buffer.from(JSON.stringify(round % 3 ? mangle(request) : request) ?? "");
    if (round % 3 === 0) {
      const at = random.below(line.length);
      line =
        round % 2 ? line.subarray(0, at) : line.fill(random.pick([0, 10, 34, 255]), at, at + 1);
    }
    const replies = await exchange(project, Buffer.concat([line, Buffer.from("\n")]));
    const where = `seed ${random.seed}: ${line} gave ${JSON.stringify(replies)}`;
    assert.equal(replies.length, 1, where);
    assert.ok("result" in replies[0] || replies[0].error.kind === "request", where);
  }
  const lint = { v: 1, id: 7, command: "lint", file: project.path("sub/a.js"), text: "f()" };
  bystander.write(encode(lint));
  const [reply] = await once(bystander, "data");
  assert.equal(JSON.parse(reply).result.problems[0].ruleId, "semi");
});

test("nothing that follows a malformed message is served", async (t) => {
  const project = createProject(t);
  const status = encode({ v: 1, id: 2, command: "status" });
  for (const bad of ["nonsense\n", encode({ v: 99, id: 1, command: "status" })]) {
    const replies = await exchange(project, bad + status);
    assert.deepEqual(
      replies.map(({ error }) => error?.kind),
      ["request"],
    );
  }
});

test("text over 16 MiB is refused, in each form that it can come in", async (t) => {
  const project = createProject(t, SEMI);
  const text = `// ${"é".repeat(MAX_INPUT_BYTES / 2)}`;
  const buffer = { lines: [text], format: FORMAT, tools: ["eslint"], fixAhead: [] };
  for (const command of ["lint", "vim-lint", "vim-fix", "vim-warm"]) {
    const content = command === "lint" ? { text } : buffer;
    const { error } = await project.request({ command, file: "a.js", ...content });
    assert.equal(error?.message, TOO_LARGE, command);
  }
  assert.deepEqual(await project.workers(), []);
});

test("keg-fix refuses too much input before it has ended", async (t) => {
  const fixing = createProject(t, SEMI).bin("keg-fix", ["a.js"], { input: null });
  fixing.child.stdin.write(Buffer.alloc(MAX_INPUT_BYTES + 1, "x"));
  assert.deepEqual(await fixing, { code: 2, stdout: "", stderr: `keg-fix: ${TOO_LARGE}\n` });
});

test("the daemon does not hold on to a message without end", async (t) => {
  const project = createProject(t);
  (await project.connect()).destroy();
  const { pid } = await project.status();
  const before = memoryOf(pid);
  const socket = (await project.connect()).pause();
  socket.allowHalfOpen = true;
  t.after(() => socket.destroy());
  for (let count = 0; count < 800; count++)
    if (!socket.write(MEBIBYTE)) await once(socket, "drain");
  assert.ok(memoryOf(pid) - before < 400, `${before} MiB became ${memoryOf(pid)}`);
  const [reply] = await socket.toArray();
  assert.equal(JSON.parse(reply).error.message, TOO_LARGE);
});
