// An editor's end of keg-lsp, over real JSON-RPC.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";
import { ROOT, waitFor } from "../support/project";

export const UTF8 = { general: { positionEncodings: ["utf-16", "utf-8"] } };
export const PULL = {
  textDocument: { diagnostic: {} },
  workspace: { diagnostics: { refreshSupport: true } },
};

const LITERALS = { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } } };

export const at = (line, character) => ({ line, character });
export const codes = (diagnostics) => diagnostics.map(({ code, message }) => code ?? message);

export class Client {
  /** Each `publishDiagnostics`, in order. */
  published = [];
  /** The server's requests, in order. */
  requests = [];
  /** All that the server has written. */
  output = [];
  texts = new Map();

  static async start(project, { capabilities = {}, env = {}, ...params } = {}) {
    const client = new Client(project, env);
    const reply = await client.connection.sendRequest("initialize", {
      processId: process.pid,
      rootUri: null,
      clientInfo: { name: "test" },
      capabilities: {
        ...capabilities,
        textDocument: { codeAction: LITERALS, ...capabilities.textDocument },
      },
      ...params,
    });
    client.capabilities = reply.capabilities;
    client.breaksAtCr = !params.clientInfo && !params.initializationOptions?.ale;
    client.countsBytes = reply.capabilities.positionEncoding === "utf-8";
    await client.connection.sendNotification("initialized", {});
    return client;
  }

  constructor(project, env) {
    this.project = project;
    this.child = spawn(process.execPath, [join(ROOT, "bin/keg-lsp"), "--stdio"], {
      cwd: project.root,
      env: { ...project.env, ...env },
      stdio: ["pipe", "pipe", "inherit"],
    });
    this.exited = once(this.child, "exit");
    this.connection = createMessageConnection(this.child.stdout, this.child.stdin);
    this.connection.onNotification("textDocument/publishDiagnostics", (params) => {
      this.published.push(params);
    });
    this.connection.onRequest((method, params) => {
      this.requests.push({ method, params });
      return null;
    });
    this.connection.listen();
    this.child.stdout.on("data", (chunk) => this.output.push(chunk));
    project.cleanups.push(() => this.stop());
  }

  async stop() {
    this.child.stdin.end();
    await this.exited;
    this.connection.dispose();
  }

  uri(name) {
    return pathToFileURL(this.project.path(name)).href;
  }

  notify(method, name, params = {}, document = {}) {
    const textDocument = { uri: this.uri(name), ...document };
    return this.connection.sendNotification(`textDocument/${method}`, { textDocument, ...params });
  }

  request(method, name, params = {}) {
    const textDocument = { uri: this.uri(name) };
    return this.connection.sendRequest(`textDocument/${method}`, { textDocument, ...params });
  }

  open(name, text, languageId = "") {
    this.texts.set(name, text);
    return this.notify("didOpen", name, {}, { text, languageId, version: 5 });
  }

  change(name, text) {
    this.texts.set(name, text);
    return this.notify("didChange", name, { contentChanges: [{ text }] }, { version: 1 });
  }

  /** Waits until the file's latest diagnostics are from these rules, or pass this test. */
  shown(name, expected) {
    const fits = Array.isArray(expected) ? (all) => `${codes(all)}` === `${expected}` : expected;
    return waitFor(
      () => {
        const latest = this.published.findLast(({ uri }) => uri === this.uri(name))?.diagnostics;
        return latest && fits(latest) && latest;
      },
      `${expected} in ${name}`,
      30,
    );
  }

  /** The text that each action leads to, by title. */
  async actions(name, start, only = undefined) {
    const params = { range: { start, end: start }, context: { diagnostics: [], only } };
    const actions = await this.request("codeAction", name, params);
    assert.ok(actions.every(({ command }) => command === undefined));
    return Object.fromEntries(
      actions.map(({ title, edit }) => [title, this.applied(name, edit.changes[this.uri(name)])]),
    );
  }

  applied(name, edits) {
    const encoding = this.countsBytes ? "utf8" : "utf16le";
    const lines = this.texts.get(name).split(this.breaksAtCr ? /(?<=\n|\r(?!\n))/ : /(?<=\n)/);
    const offset = ({ line, character }) =>
      Buffer.byteLength(lines.slice(0, line).join(""), encoding) +
      character * (this.countsBytes ? 1 : 2);
    let bytes = Buffer.from(lines.join(""), encoding);
    for (const { range, newText } of edits.toReversed()) {
      const [head, tail] = [
        bytes.subarray(0, offset(range.start)),
        bytes.subarray(offset(range.end)),
      ];
      bytes = Buffer.concat([head, Buffer.from(newText, encoding), tail]);
    }
    return bytes.toString(encoding);
  }
}
