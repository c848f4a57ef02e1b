// A tool's language server. It is started ahead, and learns of the project only at a request.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { type Socket, createConnection } from "node:net";
import { join } from "node:path";
import type { Readable, Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import type * as Rpc from "vscode-jsonrpc/node";
import { Failure, headline, messageOf } from "../failure";
import { statOf } from "../project/directories";
import type { Node } from "../project/node";
import type { Environment } from "../protocol/public";
import type { EditorSpec } from "../protocol/worker";
import type { Caller } from "../scheduler/job";
import { ToolProcess } from "./tool-process";

const SOCKET_POLL = 2;
/** If a pipe breaks, the process has most likely ended, which says more. */
const TIME_TO_EXIT = 200;

/** How to run one tool's server. */
export interface ServerKind {
  args: string[];
  env?: Environment;
  /** For a server that listens on a socket: the variables that put that below a directory. */
  socketIn?(directory: string): Environment;
  /** Has it load the project's configs. */
  initialize(server: Server, caller: Caller): Promise<void>;
  /** A change to a file of such a name makes editors lint again. */
  setupFiles: RegExp;
}

function socketBelow(directory: string): string | undefined {
  return readdirSync(directory, { recursive: true, encoding: "utf8" })
    .map((name) => join(directory, name))
    .find((path) => statOf(path)?.isSocket());
}

export class Server {
  readonly process: ToolProcess;
  /** Gets each notification and each request, and gives the reply. */
  onMessage: (method: string, params: unknown) => unknown = () => null;
  readonly #connection: Promise<Rpc.MessageConnection>;
  readonly #death: Promise<never>;

  constructor(
    readonly spec: EditorSpec,
    kind: ServerKind,
    node: Node,
    env: Environment,
  ) {
    // A socket's path must be short, which the user's own directory for such files may not be.
    const directory = kind.socketIn && mkdtempSync("/tmp/keg-");
    const own = { ...kind.env, ...(directory && kind.socketIn?.(directory)) };
    this.process = new ToolProcess(spec, node, { ...env, ...own }, kind.args);
    this.#death = this.process.exited.then((how) => Promise.reject(this.process.explainDeath(how)));
    const { stdout, stdin } = this.process.child;
    this.#connection = directory
      ? this.#connectBelow(directory)
      : Promise.resolve(this.#connect(stdout, stdin));
    for (const each of [this.#death, this.#connection]) each.catch(() => {});
  }

  async ask<T>(method: string, params: object): Promise<T> {
    return this.#send((connection) => connection.sendRequest<T>(method, params));
  }

  tell(method: string, params: object): Promise<void> {
    return this.#send((connection) => connection.sendNotification(method, params));
  }

  /** Waits for something that the server is to do. */
  untilDone<T>(work: Promise<T>): Promise<T> {
    return Promise.race([work, this.#death]);
  }

  async initialize(capabilities: object, optionsFor?: (root: string) => unknown): Promise<void> {
    const uri = pathToFileURL(this.spec.cwd).href;
    await this.ask("initialize", {
      processId: null,
      rootUri: uri,
      workspaceFolders: [{ uri, name: "project" }],
      capabilities,
      initializationOptions: optionsFor?.(uri),
    });
    await this.tell("initialized", {});
  }

  async #send<T>(send: (connection: Rpc.MessageConnection) => Promise<T>): Promise<T> {
    try {
      return await this.untilDone(this.#connection.then(send));
    } catch (error) {
      if (error instanceof Failure) throw error;
      // Only the server's own errors have a code in the protocol's range.
      const { code = 0 } = error as { code?: number };
      if (!(code < -32099)) await this.untilDone(sleep(TIME_TO_EXIT));
      const detail = messageOf(error);
      throw new Failure("tool", `${this.spec.title}: ${headline(detail)}`, detail);
    }
  }

  #connect(input: Readable, output: Writable): Rpc.MessageConnection {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Many projects need no server.
    const rpc = require("vscode-jsonrpc/node") as typeof Rpc;
    const connection = rpc.createMessageConnection(input, output);
    connection.onNotification((method, params) => void this.onMessage(method, params));
    connection.onRequest((method, params) => this.onMessage(method, params) ?? null);
    connection.listen();
    void this.process.exited.then(() => connection.dispose());
    return connection;
  }

  /** The socket's name is removed once it is in use, so that no other program can share the server. */
  async #connectBelow(directory: string): Promise<Rpc.MessageConnection> {
    this.process.child.stdout.resume();
    try {
      const socket = await this.#openSocket(directory);
      const connection = this.#connect(socket, socket);
      // A server may still need the name after it listens, but not once it has refused a request.
      await this.untilDone(connection.sendRequest("keg/ping").catch(() => {}));
      return connection;
    } finally {
      rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  async #openSocket(directory: string): Promise<Socket> {
    for (; ; await this.untilDone(sleep(SOCKET_POLL))) {
      const path = socketBelow(directory);
      if (!path) continue;
      const socket = createConnection(path);
      // It has a name a moment before it listens.
      const isOpen = await new Promise((resolve) =>
        socket.on("connect", () => resolve(true)).on("error", () => resolve(false)),
      );
      if (isOpen) return socket;
    }
  }
}
